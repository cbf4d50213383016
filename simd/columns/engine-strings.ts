// Gathers strings from DuckDB's layout. A slot is four 32-bit words: the length, then either up to twelve bytes, or the
// first four bytes and a pointer to them all. The caller copies what those point to, a stretch of memory at a time.
import { allocate, append, isValid } from "./workspace";

const INLINE_BYTES: usize = 12;
/** Memory is mapped in pages of at least this size, so one copy may span all of each page that holds a valid address. */
const PAGE: u64 = 4096;
/** Strings in no order, as from a dictionary, come in one copy if they lie within this many pages. */
const MOST_SCATTERED_PAGES: u64 = 512;
/** Strings that part company this soon are taken to be in no order. */
const FEW_ROWS: usize = 32;

function sizeAt(slots: usize, row: usize): usize {
  return load<usize>(slots + (row << 4));
}

function addressAt(slots: usize, row: usize): u64 {
  return load<u64>(slots + (row << 4), 8);
}

/** Fills `offsets` as Arrow has them, and gives the number of bytes. NULLs become empty. */
export function measureSlots(slots: usize, validity: usize, length: usize, offsets: usize): f64 {
  let total: u64 = 0;
  store<u32>(offsets, 0);
  for (let row: usize = 0; row < length; row++) {
    if (!isValid(validity, row)) store<u32>(slots + (row << 4), 0);
    total += sizeAt(slots, row);
    store<u32>(offsets + (row << 2), u32(total), 4);
  }
  return f64(total);
}

// The stretch that was found last: the memory from `start` up to `limit` holds the long strings of the rows before `end`.
let start: u64 = 0;
let limit: u64 = 0;
let end: usize = 0;
/** The row whose string is at `start`. */
let lowest: usize = 0;

/** As many strings from `first` on as lie together, each within `gap` of those before it. */
function stretchFrom(slots: usize, first: usize, length: usize, gap: u64): void {
  let from: u64 = 0;
  let to: u64 = 0;
  let row = first;
  for (; row < length; row++) {
    const size = sizeAt(slots, row);
    if (size <= INLINE_BYTES) continue;
    const address = addressAt(slots, row);
    if (to && (address >= to + gap || address + size + gap <= from)) break;
    if (!to || address < from) {
      lowest = row;
      from = address;
    }
    to = max(to, address + size);
  }
  start = from;
  limit = to;
  end = row;
}

/** Whether the stretch is short, and has the start of a string in every page. */
function isDense(slots: usize): bool {
  const firstPage = start / PAGE;
  const count = (limit + PAGE - 1) / PAGE - firstPage;
  if (count > MOST_SCATTERED_PAGES) return false;
  const isUsed = allocate(usize(count));
  memory.fill(isUsed, 0, usize(count));
  for (let row: usize = 0; row < end; row++) {
    if (sizeAt(slots, row) > INLINE_BYTES) store<u8>(isUsed + usize(addressAt(slots, row) / PAGE - firstPage), 1);
  }
  for (let page: usize = 0; page < usize(count); page++) if (!load<u8>(isUsed + page)) return false;
  return true;
}

/** Finds the next stretch, and gives its size. `stretchSlot` then says which slot points to its start. */
export function findStretch(slots: usize, first: usize, length: usize): f64 {
  stretchFrom(slots, first, length, PAGE);
  if (first === 0 && end < min(FEW_ROWS, length)) {
    stretchFrom(slots, 0, length, MOST_SCATTERED_PAGES * PAGE);
    if (end < length || !isDense(slots)) stretchFrom(slots, 0, length, PAGE);
  }
  return f64(limit - start);
}

export function stretchSlot(): usize {
  return lowest;
}

/** Puts the strings of the stretch, of which `copy` is a copy, in their places in `data`. Gives the row after them. */
export function gatherStretch(slots: usize, first: usize, copy: usize, offsets: usize, data: usize): usize {
  for (let row = first; row < end; row++) {
    const size = sizeAt(slots, row);
    const from = size > INLINE_BYTES ? copy + usize(addressAt(slots, row) - start) : slots + (row << 4) + 4;
    append(data + load<usize>(offsets + (row << 2)), from, from + size);
  }
  return end;
}
