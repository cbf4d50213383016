// Reads columns of texts off a tape, as json-columns.ts does other values.
import { isAbsent, nodeAt } from "./json-columns";
import { escapedUnit, markUnusual, Node, STRING } from "./json-tape";
import { BACKSLASH } from "./quoting";
import { DECLINED, newTexts, setText } from "./texts";
import { appendByte, begin, finish } from "./workspace";

function appendContinuation(out: usize, bits: u32): usize {
  return appendByte(out, 0x80 | (bits & 0x3f));
}

function appendCharacter(out: usize, code: u32): usize {
  if (code < 0x80) return appendByte(out, code);
  if (code < 0x800) return appendContinuation(appendByte(out, 0xc0 | (code >> 6)), code);
  const lead =
    code < 0x10000
      ? appendByte(out, 0xe0 | (code >> 12))
      : appendContinuation(appendByte(out, 0xf0 | (code >> 18)), code >> 12);
  return appendContinuation(appendContinuation(lead, code >> 6), code);
}

function appendUnescaped(start: usize, node: Node): usize {
  let out = start;
  for (let at = node.start + 1; at < node.end - 1; ) {
    if (load<u8>(at) !== BACKSLASH) {
      out = appendByte(out, load<u8>(at++));
      continue;
    }
    let code = escapedUnit(at);
    at += load<u8>(at, 1) === 0x75 ? 6 : 2;
    if (code >> 11 === 0x1b) {
      const low = load<u8>(at) === BACKSLASH ? escapedUnit(at) : 0;
      if (code >= 0xdc00 || low >> 10 !== 0x37) {
        markUnusual(node);
        return start;
      }
      code = 0x10000 + ((code & 0x3ff) << 10) + (low & 0x3ff);
      at += 6;
    }
    out = appendCharacter(out, code);
  }
  return out;
}

/** A string's characters, and any other value as Spark copies it. It declines those whose copy is spelt anew. */
export function jsonTexts(nodes: usize, length: usize): usize {
  const texts = newTexts(length);
  let out = begin();
  for (let row: usize = 0; row < length; row++) {
    const node = nodeAt(nodes, row);
    if (isAbsent(node)) setText(texts, row, 0, 0);
    else if (!node.isRespelt) {
      const quotes = usize(node.kind === STRING);
      setText(texts, row, node.start + quotes, node.end - quotes);
    } else if (node.kind === STRING) {
      const start = out;
      out = appendUnescaped(start, node);
      setText(texts, row, start, out);
    } else setText(texts, row, 0, DECLINED);
  }
  finish(out);
  return texts;
}

/** Each value as it is written, or with `wantsNames` its name. */
export function jsonSources(nodes: usize, length: usize, wantsNames: bool): usize {
  const texts = newTexts(length);
  for (let row: usize = 0; row < length; row++) {
    const node = nodeAt(nodes, row);
    if (isAbsent(node)) setText(texts, row, 0, 0);
    else if (wantsNames) setText(texts, row, node.nameStart, node.nameEnd);
    else setText(texts, row, node.start, node.end);
  }
  return texts;
}

export function markUnusualAt(nodes: usize, row: usize): void {
  markUnusual(nodeAt(nodes, row));
}
