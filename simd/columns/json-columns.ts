// Reads columns off a tape. `nodes` has the address of a node for each row, or 0 for NULL. A node that does not fit what
// is asked of it marks its row as unusual.
import { ARRAY, BOOLEAN, FLOAT, INTEGER, markUnusual, NODE_BYTES, Node, NULL, OBJECT } from "./json-tape";
import { allocate, begin, finish } from "./workspace";

export function nodeAt(nodes: usize, row: usize): Node {
  return changetype<Node>(load<usize>(nodes + (row << 2)));
}

export function isAbsent(node: Node): bool {
  return changetype<usize>(node) === 0;
}

/** The first node that an object or array holds, if that is before its `after`. */
function firstItem(node: Node): usize {
  return changetype<usize>(node) + NODE_BYTES;
}

function isNamed(node: Node, start: usize, end: usize): bool {
  if (node.nameEnd - node.nameStart !== end - start) return false;
  for (let i: usize = 0; i < end - start; i++) if (load<u8>(start + i) !== load<u8>(node.nameStart + i)) return false;
  return true;
}

/** Each object's member of this name, unless it is null. Spark's functions differ over a name that is repeated. */
export function jsonMembers(nodes: usize, length: usize, nameStart: usize, nameEnd: usize): usize {
  const members = allocate(length << 2);
  for (let row: usize = 0; row < length; row++) {
    const node = nodeAt(nodes, row);
    let found: usize = 0;
    if (!isAbsent(node) && node.kind === OBJECT) {
      for (let item = firstItem(node); item < node.after; item = changetype<Node>(item).after) {
        if (!inline.always(isNamed(changetype<Node>(item), nameStart, nameEnd))) continue;
        if (found) markUnusual(node);
        found = item;
      }
    }
    store<usize>(members + (row << 2), found && changetype<Node>(found).kind !== NULL ? found : 0);
  }
  return members;
}

/** Each array's element at this index, even if it is null. */
export function jsonElements(nodes: usize, length: usize, index: f64): usize {
  const elements = allocate(length << 2);
  for (let row: usize = 0; row < length; row++) {
    const node = nodeAt(nodes, row);
    const after: usize = isAbsent(node) || node.kind !== ARRAY ? 0 : node.after;
    let item = firstItem(node);
    for (let i: f64 = 0; i < index && item < after; i++) item = changetype<Node>(item).after;
    store<usize>(elements + (row << 2), item < after ? item : 0);
  }
  return elements;
}

/** Leaves only the objects, or only the arrays. */
export function requireNested(nodes: usize, length: usize, wantsObjects: bool): void {
  for (let row: usize = 0; row < length; row++) {
    const node = nodeAt(nodes, row);
    if (isAbsent(node) || node.kind === (wantsObjects ? OBJECT : ARRAY)) continue;
    markUnusual(node);
    store<usize>(nodes + (row << 2), 0);
  }
}

/** All that the objects or arrays hold, nulls too. It fills `lists` with each row's share, in the engine's layout. */
export function jsonItems(nodes: usize, length: usize, lists: usize): usize {
  const items = begin();
  let count: usize = 0;
  for (let row: usize = 0; row < length; row++) {
    const node = nodeAt(nodes, row);
    const first = count;
    const after: usize = isAbsent(node) ? 0 : node.after;
    for (let item = firstItem(node); item < after; item = changetype<Node>(item).after)
      store<usize>(items + (count++ << 2), item);
    store<u64>(lists + (row << 4), first);
    store<u64>(lists + (row << 4), count - first, 8);
  }
  finish(items + (count << 2));
  return items;
}

export function dropNulls(nodes: usize, length: usize): void {
  for (let row: usize = 0; row < length; row++) {
    const node = nodeAt(nodes, row);
    if (!isAbsent(node) && node.kind === NULL) store<usize>(nodes + (row << 2), 0);
  }
}

/** The digits as one integer, whatever point is among them. */
function digitsOf(node: Node): i64 {
  let value: i64 = 0;
  for (let at = node.start; at < node.end; at++) if (load<u8>(at) >= 0x30) value = value * 10 + load<u8>(at) - 0x30;
  return value;
}

function isNegative(node: Node): bool {
  return load<u8>(node.start) === 0x2d;
}

/** Integers of `width` bytes. */
export function jsonIntegers(nodes: usize, length: usize, width: usize): usize {
  const values = allocate(length * width);
  const spare = 64 - (i64(width) << 3);
  for (let row: usize = 0; row < length; row++) {
    const node = nodeAt(nodes, row);
    let value: i64 = 0;
    if (!isAbsent(node)) {
      if (node.kind !== INTEGER || node.end - node.start > 19) markUnusual(node);
      else value = digitsOf(node);
      if (value < 0) markUnusual(node);
      if (isNegative(node)) value = -value;
      if ((value << spare) >> spare !== value) markUnusual(node);
    }
    // The next row overwrites what is too much.
    store<i64>(values + row * width, value);
  }
  return values;
}

/** NaN stands for a number that one exact division does not give, which the caller then reads. */
export function jsonDoubles(nodes: usize, length: usize): usize {
  const values = allocate(length << 3);
  for (let row: usize = 0; row < length; row++) {
    const node = nodeAt(nodes, row);
    let value: f64 = 0;
    if (!isAbsent(node) && node.kind !== INTEGER && node.kind !== FLOAT) markUnusual(node);
    else if (!isAbsent(node)) {
      let divisor: f64 = 0;
      for (let at = node.start; at < node.end; at++)
        divisor = load<u8>(at) === 0x2e ? 1 : load<u8>(at) > 0x39 ? f64.NaN : divisor * 10;
      value = node.end - node.start > 15 ? f64.NaN : f64(digitsOf(node)) / max(divisor, 1);
      if (isNegative(node)) value = -value;
    }
    store<f64>(values + (row << 3), value);
  }
  return values;
}

export function jsonBooleans(nodes: usize, length: usize): usize {
  const values = allocate(length);
  for (let row: usize = 0; row < length; row++) {
    const node = nodeAt(nodes, row);
    if (!isAbsent(node) && node.kind !== BOOLEAN) markUnusual(node);
    store<u8>(values + row, !isAbsent(node) && load<u8>(node.start) === 0x74);
  }
  return values;
}
