import { crc32 } from "node:zlib";
import { errorCode } from "../../../storage/errors.js";
import { joinPath } from "../../../storage/paths.js";
import { readFailure } from "../../files/file-errors.js";
import { decodeBitmaps } from "../../table-formats/roaring.js";
import { deltaError } from "../errors.js";
import type { DeletionVectorDescriptor } from "../log/actions.js";
import type { DeltaLog } from "../log/delta-log.js";

export const Z85 = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-:+=^!/*?&<>()[]{}@%$#";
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
