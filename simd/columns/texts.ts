// A column of texts is two addresses for each row: where its bytes start and end. A start of 0 means that there are none:
// the end is then 0 for NULL, and DECLINED for a text that the routine leaves to its caller.
import { allocate, append, begin, finish, isValid, newValidity, setValid } from "./workspace";

export const DECLINED: usize = 1;

export function newTexts(length: usize): usize {
  return allocate(length << 3);
}

export function startOf(texts: usize, row: usize): usize {
  return load<usize>(texts + (row << 3));
}

export function endOf(texts: usize, row: usize): usize {
  return load<usize>(texts + (row << 3), 4);
}

export function setText(texts: usize, row: usize, start: usize, end: usize): void {
  store<usize>(texts + (row << 3), start);
  store<usize>(texts + (row << 3), end, 4);
}

/** From Arrow's layout. */
export function stringTexts(data: usize, offsets: usize, validity: usize, length: usize): usize {
  const texts = newTexts(length);
  for (let row: usize = 0; row < length; row++) {
    const at = offsets + (row << 2);
    if (isValid(validity, row)) setText(texts, row, data + load<usize>(at), data + load<usize>(at, 4));
    else setText(texts, row, 0, 0);
  }
  return texts;
}

export function declinedTexts(validity: usize, length: usize): usize {
  const texts = newTexts(length);
  for (let row: usize = 0; row < length; row++) setText(texts, row, 0, isValid(validity, row) ? DECLINED : 0);
  return texts;
}

/** To Arrow's layout: fills `offsets`, and gives the address of the bytes, which it moves only if they lie apart. */
export function gatherTexts(texts: usize, length: usize, offsets: usize): usize {
  let first: usize = 0;
  let size: usize = 0;
  let liesApart = false;
  store<usize>(offsets, 0);
  for (let row: usize = 0; row < length; row++) {
    const start = startOf(texts, row);
    if (!first) first = start;
    if (start && start !== first + size) liesApart = true;
    size += endOf(texts, row) - start;
    store<usize>(offsets + (row << 2), size, 4);
  }
  if (!liesApart) return first;
  const data = begin();
  let out = data;
  for (let row: usize = 0; row < length; row++) out = append(out, startOf(texts, row), endOf(texts, row));
  finish(out);
  return data;
}

/** Sets a bit for each of the addresses, `stride` bytes apart, that is not 0. */
export function validityOf(addresses: usize, stride: usize, length: usize): usize {
  const validity = newValidity(length);
  for (let row: usize = 0; row < length; row++) if (load<usize>(addresses + row * stride)) setValid(validity, row);
  return validity;
}
