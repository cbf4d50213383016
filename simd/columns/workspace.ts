// The memory of the routines that work on columns of bytes. It is handed out from the bottom up, and all freed at once.
// Running out of it traps, and src/functions/packed/workspace.ts then tries again with more.

/** Copies go sixteen bytes at a time, so they may touch this much beyond their end. */
const SLACK: usize = 32;

let top: usize = 0;

export function reset(): void {
  top = __heap_base;
}

export function allocate(size: usize): usize {
  const start = (top + 15) & ~15;
  if (u64(start) + u64(size) + SLACK > u64(memory.size()) << 16) unreachable();
  top = start + size + SLACK;
  return start;
}

/** For output whose size is not known yet. Nothing may be allocated until `finish` is told where it ends. */
export function begin(): usize {
  return allocate(0);
}

export function finish(end: usize): void {
  top = end + SLACK;
}

/** Gives the end of the copy. */
export function append(out: usize, start: usize, end: usize): usize {
  const size = end - start;
  v128.store(out, v128.load(start));
  for (let i: usize = 16; i < size; i += 16) v128.store(out + i, v128.load(start + i));
  return out + size;
}

export function appendByte(out: usize, byte: u32): usize {
  store<u8>(out, byte);
  return out + 1;
}

/** `validity` has a bit for each row, or is 0 where no row is NULL. */
export function isValid(validity: usize, row: usize): bool {
  return !validity || bool((load<u8>(validity + (row >> 3)) >> u8(row & 7)) & 1);
}

/** With every row NULL. */
export function newValidity(length: usize): usize {
  const validity = allocate((length + 7) >> 3);
  memory.fill(validity, 0, (length + 7) >> 3);
  return validity;
}

export function setValid(validity: usize, row: usize): void {
  store<u8>(validity + (row >> 3), load<u8>(validity + (row >> 3)) | (1 << u8(row & 7)));
}
