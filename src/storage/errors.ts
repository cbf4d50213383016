import { isError } from "../errors/is-error.js";
import { type QueryError, sparkException, unsupportedOperationError } from "../errors/query-error.js";
import { prefixOf } from "./paths.js";

/** The code of an error from a file system or zlib, such as `ENOENT`. */
export function errorCode(error: unknown): string | undefined {
  return isError(error) && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

export function messageOf(error: unknown): string {
  return isError(error) ? error.message : String(error);
}

/** An error like those of `node:fs`. */
export function fileError(code: "ENOENT" | "EEXIST" | "ENOTDIR", message: string, path: string): Error {
  return Object.assign(new Error(message), { code, path });
}

/** A store that cannot be reached or says no. It has no code, so that `ignoreCorruptFiles` never passes over it. */
export function storeFailure(path: string, reason: string): QueryError {
  return sparkException("EMBERLINE_STORE_FAILED", `Could not use ${path}. ${reason}`, { path });
}

/** A commit that failed and left its target changed. The message says how the target stands. */
export class UnfinishedCommit extends Error {}

/** For a folder that the disk takes for one of the `others`, as those of macOS and Windows do with `c=us` and `c=US`. */
export function sameFolder(folder: string, others: Iterable<string>): Error {
  const folded = (name: string) => name.normalize().toUpperCase();
  const other = [...others].find((name) => folded(name) === folded(folder)) ?? "another";
  const message = `This disk takes ${folder} and ${other} for one folder, so their rows would be mixed up. Spell the values alike, as with lower(), or use a disk that tells them apart.`;
  return Object.assign(new Error(message), { code: "EINVAL", path: folder });
}

export function unknownFileSystem(path: string): QueryError {
  const feature = `the file system ${path.split(":", 1)[0]}:`;
  // Whatever follows a colon before `@` is a password.
  const point = `${prefixOf(path)
    .replace(/(?<=\/\/.*):.*@/, "@")
    .replace(/\/\/$/, "")}/`;
  const advice = `To put a local folder in its place, use --mount ${point}=DIR.`;
  return unsupportedOperationError("EMBERLINE_UNSUPPORTED", `Emberline does not support ${feature}. ${advice}`, {
    feature,
  });
}
