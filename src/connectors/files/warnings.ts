import type { FileContext } from "./context.js";
import { firstBytes } from "./lines/bytes.js";

/** Says that Spark's reading of a file, which we give too, is plainly not what was meant. */
export function warnOfFile(path: string, cause: string, fix: string, { warn }: FileContext): void {
  warn(`${path}: ${cause}. ${fix}.`);
}

/** A file's first bytes, or none if it cannot be read: the reader then meets the same fault, and deals with it. */
export async function sampleOf(path: string, { storage }: Pick<FileContext, "storage">): Promise<Buffer> {
  return firstBytes(path, storage).catch(() => Buffer.of());
}
