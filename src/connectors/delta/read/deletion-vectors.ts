import { crc32 } from "node:zlib";
import { errorCode } from "../../../storage/errors.js";
import { joinPath } from "../../../storage/paths.js";
import { readFailure } from "../../files/file-errors.js";
import { deltaError } from "../errors.js";
import type { DeletionVectorDescriptor } from "../log/actions.js";
import type { DeltaLog } from "../log/delta-log.js";

export const Z85 = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#";
export const PORTABLE_MAGIC = 1681511377;
/** The first word of a 32-bit Roaring bitmap that has runs. */
const HAS_RUNS = 12347;
/** A block with more values than this is a bitmap, and not a list. */
export const MOST_LISTED = 4096;
const UUID_LENGTH = 20;

function fromZ85(text: string): Buffer {
  const bytes = Buffer.alloc(Math.floor(text.length / 5) * 4);
  for (let i = 0; i < bytes.length / 4; i++) {
    const word = [...text.slice(5 * i, 5 * i + 5)].reduce((sum, digit) => sum * 85 + Z85.indexOf(digit), 0);
    bytes.writeUInt32BE(word >>> 0, 4 * i);
  }
  return bytes;
}

/** Undefined for a vector that stands in the log itself. */
export function vectorFile(
  { storageType, pathOrInlineDv }: DeletionVectorDescriptor,
  log: DeltaLog,
): string | undefined {
  if (storageType === "i") return undefined;
  if (storageType === "p") return log.resolve(pathOrInlineDv);
  const hex = fromZ85(pathOrInlineDv.slice(-UUID_LENGTH)).toString("hex");
  const name = `deletion_vector_${hex.replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-")}.bin`;
  return log.context.storage.resolve(joinPath(log.path, pathOrInlineDv.slice(0, -UUID_LENGTH), name));
}

/** The positions of the rows that a vector deletes from its file, in rising order. */
export async function deletedRows(vector: DeletionVectorDescriptor, log: DeltaLog): Promise<number[]> {
  const file = vectorFile(vector, log);
  const { offset = 0, sizeInBytes: size } = vector;
  const fault = (what: string) => `A deletion vector in ${file ?? log.logFolder} is damaged: its ${what} is wrong.`;
  let bytes = fromZ85(vector.pathOrInlineDv);
  if (file !== undefined) {
    const framed = await log.context.storage.readAll(file, { start: offset, end: offset + size + 8 }).catch((error) => {
      throw errorCode(error) === "ENOENT" ? readFailure("FILE_NOT_EXIST", file, "The Delta log names it.") : error;
    });
    if (framed.length !== size + 8 || framed.readUInt32BE() !== size)
      throw deltaError("DELTA_DELETION_VECTOR_SIZE_MISMATCH", fault("size"));
    bytes = framed.subarray(4, -4);
    if (crc32(bytes) !== framed.readUInt32BE(size + 4))
      throw deltaError("DELTA_DELETION_VECTOR_CHECKSUM_MISMATCH", fault("checksum"));
  }
  const rows = decodeBitmaps(bytes, vector.cardinality);
  if (rows?.length === vector.cardinality) return rows;
  throw deltaError("DELTA_DELETION_VECTOR_CARDINALITY_MISMATCH", fault("count of rows"));
}

/** A 64-bit Roaring bitmap in the portable form, or in Delta's older one. Undefined if it is cut short. */
function decodeBitmaps(bytes: Buffer, most: number): number[] | undefined {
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
