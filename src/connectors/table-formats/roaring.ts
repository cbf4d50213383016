// The bitmaps of deletion vectors, which Delta and Iceberg store alike.
export const PORTABLE_MAGIC = 1681511377;
/** The first word of a 32-bit Roaring bitmap that has runs. */
const HAS_RUNS = 12347;
/** A block with more values than this is a bitmap, and not a list. */
export const MOST_LISTED = 4096;

/** A 64-bit Roaring bitmap in the portable form, or in Delta's older one. Undefined if it is cut short. */
export function decodeBitmaps(bytes: Buffer, most: number): number[] | undefined {
  const rows: number[] = [];
  try {
    const isPortable = bytes.readUInt32LE() === PORTABLE_MAGIC;
    let at = isPortable ? 12 : 8;
    for (let i = 0; i < bytes.readUInt32LE(4) && rows.length <= most; i++)
      at = decodeBitmap(bytes, at + 4, (isPortable ? bytes.readUInt32LE(at) : i) * 2 ** 32, rows, most);
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
  return rows;
}

/** Adds the values of one 32-bit bitmap to `rows`, and gives where it ends. */
function decodeBitmap(bytes: Buffer, start: number, base: number, rows: number[], most: number): number {
  const hasRuns = bytes.readUInt16LE(start) === HAS_RUNS;
  const blocks = hasRuns ? bytes.readUInt16LE(start + 2) + 1 : bytes.readUInt32LE(start + 4);
  const headers = start + (hasRuns ? 4 + Math.ceil(blocks / 8) : 8);
  let at = headers + 4 * blocks * (hasRuns && blocks < 4 ? 1 : 2);
  const next = () => {
    at += 2;
    return bytes.readUInt16LE(at - 2);
  };
  for (let block = 0; block < blocks && rows.length <= most; block++) {
    const first = base + bytes.readUInt16LE(headers + 4 * block) * 65536;
    const count = bytes.readUInt16LE(headers + 4 * block + 2) + 1;
    if (hasRuns && bytes[start + 4 + (block >> 3)] & (1 << (block & 7))) {
      for (let runs = next(); runs > 0 && rows.length <= most; runs--) {
        const from = first + next();
        for (let row = from, last = from + next(); row <= last; row++) rows.push(row);
      }
    } else if (count <= MOST_LISTED) {
      for (let i = 0; i < count; i++) rows.push(first + next());
    } else {
      for (let row = first; row < first + 65536; row += 16)
        for (let bits = next(), bit = 0; bits !== 0; bits >>= 1, bit++) if (bits & 1) rows.push(row + bit);
    }
  }
  return at;
}
