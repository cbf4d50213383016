// Parses standard JSON into a tape: a node for each value, followed by the nodes of what it holds. A row with anything
// else, such as single quotes or a fault, is marked unusual, and left to the full parser.
import { BACKSLASH, QUOTE, specialInJson } from "./quoting";
import { endOf, startOf } from "./texts";
import { allocate, begin, finish } from "./workspace";

export const NULL: u8 = 0;
export const BOOLEAN: u8 = 1;
export const INTEGER: u8 = 2;
export const FLOAT: u8 = 3;
export const STRING: u8 = 4;
export const OBJECT: u8 = 5;
export const ARRAY: u8 = 6;

@unmanaged
export class Node {
  kind: u8;
  /** Whether Spark would spell it anew when it copies it, as it does spaces, escapes, fractions and emoji. */
  isRespelt: bool;
  row: usize;
  start: usize;
  end: usize;
  /** The node after this one and all that it holds. */
  after: usize;
  /** For a member of an object. */
  nameStart: usize;
  nameEnd: usize;
}

export const NODE_BYTES = offsetof<Node>();
const MOST_DEPTH = 64;
const MOST_DIGITS: usize = 64;

/** A byte for each row. */
let unusualRows: usize = 0;
/** Where the next node goes. */
let tape: usize = 0;
/** Counts the places that would be spelt anew. */
let respellings = 0;

export function markUnusual(node: Node): void {
  store<u8>(unusualRows + node.row, 1);
}

/** Gives the address of each row's outermost node, or 0 for a row that is NULL or unusual. */
export function parseJson(texts: usize, length: usize, unusual: usize): usize {
  const nodes = allocate(length << 2);
  unusualRows = unusual;
  tape = begin();
  for (let row: usize = 0; row < length; row++) {
    const end = endOf(texts, row);
    const root = tape;
    let isPlain = false;
    if (end) {
      // No JSON holds a zero byte, so one at the end spares checking for the end.
      const next = load<u8>(end);
      store<u8>(end, 0);
      const stop = parseValue(skipSpaces(startOf(texts, row)), row, 0);
      isPlain = stop !== 0 && skipSpaces(stop) === end;
      store<u8>(end, next);
    }
    store<u8>(unusual + row, end !== 0 && !isPlain);
    store<usize>(nodes + (row << 2), isPlain ? root : 0);
  }
  finish(tape);
  return nodes;
}

// Each of these gives the address after what it has read, or 0 to give up.

function skipSpaces(start: usize): usize {
  return load<u8>(start) > 0x20 ? start : skipSomeSpaces(start);
}

function skipSomeSpaces(start: usize): usize {
  respellings++;
  let at = start;
  while (true) {
    const byte = load<u8>(at);
    if (byte !== 0x20 && byte !== 0x0a && byte !== 0x0d && byte !== 0x09) return at;
    at++;
  }
}

function parseValue(start: usize, row: usize, depth: i32): usize {
  const node = changetype<Node>(tape);
  const before = respellings;
  const first = load<u8>(start);
  tape += NODE_BYTES;
  let end: usize;
  if (first === QUOTE) {
    node.kind = STRING;
    end = inline.always(parseString(start));
  } else if (first < 0x5b) end = inline.always(parseNumber(start, node));
  else if ((first | 0x20) === 0x7b) {
    node.kind = first === 0x7b ? OBJECT : ARRAY;
    end = depth < MOST_DEPTH ? inline.always(parseItems(start, row, depth + 1)) : 0;
  } else end = parseWord(start, node);
  node.isRespelt = respellings !== before;
  node.row = row;
  node.start = start;
  node.end = end;
  node.after = tape;
  return end;
}

function parseItems(start: usize, row: usize, depth: i32): usize {
  const isObject = load<u8>(start) === 0x7b;
  const closing: u8 = isObject ? 0x7d : 0x5d;
  let at = skipSpaces(start + 1);
  if (load<u8>(at) === closing) return at + 1;
  while (true) {
    if (isObject) {
      if (load<u8>(at) !== QUOTE) return 0;
      const nameEnd = inline.always(nextSpecial(at + 1));
      if (load<u8>(nameEnd) !== QUOTE) return 0;
      changetype<Node>(tape).nameStart = at + 1;
      changetype<Node>(tape).nameEnd = nameEnd;
      at = skipSpaces(nameEnd + 1);
      if (load<u8>(at) !== 0x3a) return 0;
      at = skipSpaces(at + 1);
    }
    at = parseValue(at, row, depth);
    if (!at) return 0;
    at = skipSpaces(at);
    if (load<u8>(at) !== 0x2c) return load<u8>(at) === closing ? at + 1 : 0;
    at = skipSpaces(at + 1);
  }
}

/** The next quote, backslash, control character or start of a four-byte character. */
function nextSpecial(start: usize): usize {
  let at = start;
  while (true) {
    const bytes = v128.load(at);
    const found = i8x16.bitmask(v128.or(specialInJson(bytes), i8x16.ge_u(bytes, i8x16.splat(-16))));
    if (found) return at + ctz(found);
    at += 16;
  }
}

function parseString(start: usize): usize {
  let at = start + 1;
  while (true) {
    at = inline.always(nextSpecial(at));
    const byte = load<u8>(at);
    if (byte === QUOTE) return at + 1;
    if (byte < 0x20) return 0;
    respellings++;
    if (byte === BACKSLASH && escapedUnit(at) < 0) return 0;
    at += byte === BACKSLASH ? 2 : 1;
  }
}

/** The UTF-16 unit that the escape at this backslash stands for, or a negative number if it is none. */
export function escapedUnit(at: usize): i32 {
  const letter = i32(load<u8>(at, 1));
  if (letter === i32(QUOTE) || letter === i32(BACKSLASH) || letter === 0x2f) return letter;
  if (letter === 0x75) return (hex(at + 2) << 12) | (hex(at + 3) << 8) | (hex(at + 4) << 4) | hex(at + 5);
  if (letter === 0x6e) return 0x0a;
  if (letter === 0x74) return 0x09;
  return letter === 0x72 ? 0x0d : letter === 0x62 ? 0x08 : letter === 0x66 ? 0x0c : -1;
}

function hex(at: usize): i32 {
  const byte = u32(load<u8>(at));
  if (byte - 0x30 <= 9) return byte - 0x30;
  return (byte | 0x20) - 0x61 < 6 ? (byte | 0x20) - 0x57 : -1;
}

function parseDigits(start: usize): usize {
  let at = start;
  while (u32(load<u8>(at)) - 0x30 <= 9) at++;
  return at - start - 1 < MOST_DIGITS ? at : 0;
}

function parseNumber(start: usize, node: Node): usize {
  const first = start + usize(load<u8>(start) === 0x2d);
  const whole = inline.always(parseDigits(first));
  if (!whole) return 0;
  let at = whole;
  if (load<u8>(at) === 0x2e) at = parseDigits(at + 1);
  if (at && (load<u8>(at) | 0x20) === 0x65)
    at = parseDigits(at + 1 + usize(load<u8>(at, 1) === 0x2d || load<u8>(at, 1) === 0x2b));
  node.kind = at === whole ? INTEGER : FLOAT;
  if (at !== whole) respellings++;
  // Leading zeros are no standard JSON, and the integer -0 is copied as 0.
  return load<u8>(first) === 0x30 && (whole > first + 1 || (first > start && at === whole)) ? 0 : at;
}

function parseWord(start: usize, node: Node): usize {
  // "null", "true" and "fals", read as numbers.
  const word = load<u32>(start);
  node.kind = word === 0x6c6c756e ? NULL : BOOLEAN;
  if (word === 0x6c6c756e || word === 0x65757274) return start + 4;
  return word === 0x736c6166 && load<u8>(start, 4) === 0x65 ? start + 5 : 0;
}
