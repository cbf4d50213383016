// Writes the bzip2 format, for which there is no library under a licence that suits. Each block has one Huffman code.
import { ByteWriter } from "../../../functions/documents/bytes/byte-writer.js";

/** The header allows 100,000 bytes to a block, and shortening runs can add a quarter. */
const BLOCK_BYTES = 79_000;
const PLACES = 2 ** 17;
const MOST_CODE_BITS = 17;
const SYMBOLS_PER_SELECTOR = 50;
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let i = 0; i < 8; i++) crc = (crc << 1) ^ (crc < 0 ? 0x04c11db7 : 0);
  return crc;
});

type Put = (value: number, width: number) => void;

export function compressBzip2(plain: Buffer): Buffer {
  const output = new ByteWriter();
  let [byte, filled, total] = [0, 0, 0];
  const put: Put = (value, width) => {
    for (let shift = width - 1; shift >= 0; shift--) {
      byte = ((byte << 1) | ((value >>> shift) & 1)) & 0xff;
      if (++filled % 8 === 0) output.byte(byte);
    }
  };
  output.text("BZh1");
  for (let at = 0; at < plain.length; at += BLOCK_BYTES) {
    const block = plain.subarray(at, at + BLOCK_BYTES);
    const crc = ~block.reduce((sum, next) => (sum << 8) ^ CRC_TABLE[(sum >>> 24) ^ next], -1);
    total = ((total << 1) | (total >>> 31)) ^ crc;
    for (const half of [0x314159, 0x265359]) put(half, 24);
    put(crc, 32);
    writeBlock(withShortRuns(block), put);
  }
  for (const half of [0x177245, 0x385090]) put(half, 24);
  put(total, 32);
  put(0, -filled & 7);
  return output.take();
}

/** Four equal bytes are followed by a count of how many more there are. */
function withShortRuns(plain: Buffer): Buffer {
  const output = new ByteWriter();
  for (let at = 0, end = 0; at < plain.length; at = end) {
    while (end < at + 255 && plain[end] === plain[at]) end++;
    output.bytes(plain, at, Math.min(end, at + 4));
    if (end - at >= 4) output.byte(end - at - 4);
  }
  return output.take();
}

function writeBlock(block: Buffer, put: Put): void {
  const [order, used] = [sortedRotations(block), new Set(block)];
  const symbols = movedToFront(
    order.map((start) => block.at(start - 1) ?? 0),
    [...used].sort((a, b) => a - b),
  );
  // The first bit says that the block is not randomised.
  put(order.indexOf(0), 25);
  const sixteen = [...Array(16).keys()];
  const maps = sixteen.map((high) => sixteen.reduce((map, low) => map * 2 + Number(used.has(high * 16 + low)), 0));
  for (const map of maps) put(Number(map > 0), 1);
  for (const map of maps) if (map > 0) put(map, 16);

  // The format asks for two codes at least, so the one is given twice, and each selector picks the first.
  const lengths = codeLengths(symbols, used.size + 2);
  const selectors = Math.ceil(symbols.length / SYMBOLS_PER_SELECTOR);
  put(2, 3);
  put(selectors, 15);
  put(0, selectors);
  for (let copy = 0; copy < 2; copy++) {
    let [current] = lengths;
    put(current, 5);
    for (const length of lengths) {
      for (; current !== length; current += Math.sign(length - current)) put(current < length ? 2 : 3, 2);
      put(0, 1);
    }
  }
  const codes: number[] = [];
  for (let length = 1, code = 0; length <= MOST_CODE_BITS; length++, code *= 2)
    for (const [symbol, own] of lengths.entries()) if (own === length) codes[symbol] = code++;
  for (const symbol of symbols) put(codes[symbol], lengths[symbol]);
}

/** Where each rotation of the block starts, in their order. Each round sorts by twice as many bytes. */
function sortedRotations(block: Buffer): Int32Array {
  const size = block.length;
  const [order, ranks] = [Int32Array.from(block.keys()), Int32Array.from(block)];
  const keys = new Float64Array(size);
  for (let span = 1, distinct = 0; distinct < size && span < 2 * size; span *= 2) {
    // Two ranks and a place fit in one double, so that the sort needs no function to compare with.
    for (let at = 0; at < size; at++) keys[at] = (ranks[at] * PLACES + ranks[(at + span) % size]) * PLACES + at;
    keys.sort();
    distinct = 0;
    for (let i = 0, last = -1; i < size; i++) {
      const pair = Math.floor(keys[i] / PLACES);
      order[i] = keys[i] - pair * PLACES;
      if (pair !== last) distinct++;
      ranks[order[i]] = distinct - 1;
      last = pair;
    }
  }
  return order;
}

/** Each byte as one more than its place among the recent ones. Symbols 0 and 1 spell how often it was the first. */
function movedToFront(bytes: Int32Array, recent: number[]): number[] {
  const symbols: number[] = [];
  let repeats = 0;
  const endRepeats = () => {
    for (; repeats > 0; repeats = (repeats - 1) >> 1) symbols.push((repeats - 1) & 1);
  };
  for (const byte of bytes) {
    const place = recent.indexOf(byte);
    if (place === 0) {
      repeats++;
      continue;
    }
    endRepeats();
    symbols.push(place + 1);
    recent.copyWithin(1, 0, place)[0] = byte;
  }
  endRepeats();
  symbols.push(recent.length + 1);
  return symbols;
}

/** Huffman's lengths. While one is too long, the counts are made more even. */
function codeLengths(symbols: readonly number[], kinds: number): number[] {
  let counts = new Array<number>(kinds).fill(1);
  for (const symbol of symbols) counts[symbol]++;
  for (; ; counts = counts.map((count) => (count >> 1) + 1)) {
    const lengths = counts.map(() => 0);
    const trees = counts.map((weight, symbol) => ({ weight, leaves: [symbol] }));
    while (trees.length > 1) {
      const [a, b] = trees.sort((x, y) => y.weight - x.weight).splice(-2);
      const leaves = [...a.leaves, ...b.leaves];
      for (const leaf of leaves) lengths[leaf]++;
      trees.push({ weight: a.weight + b.weight, leaves });
    }
    if (Math.max(...lengths) <= MOST_CODE_BITS) return lengths;
  }
}
