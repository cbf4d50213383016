// DuckDB splits the rows of a write among folders, which it names in its own way. Its files are then moved to Spark's.
import { join, sep } from "node:path";
import { filesBelow, move } from "../../../storage/local/staged-files.js";
import { type DataType, isIntegral } from "../../../types/data-type.js";
import type { WriteRequest } from "../format.js";

const HEX_PER_FOLDER = 244;

/** Whether its text can name a folder on any disk. Other texts go as hexadecimal digits, over two levels of folders. */
function isPlainKey(type: DataType | undefined): boolean {
  return type !== undefined && (isIntegral(type) || type.kind === "date" || type.kind === "boolean");
}

/** What DuckDB splits the rows by. Each key costs as much as writing a few columns, so there are as few as may be. */
export function folderKeys(texts: readonly string[], { keyTypes = [] }: WriteRequest): string[] {
  return texts.flatMap((sql, i) => {
    const text = `coalesce(${sql}, '')`;
    return isPlainKey(keyTypes[i])
      ? `'x' || ${text}`
      : [`'x' || left(hex(${text}), ${HEX_PER_FOLDER})`, `'x' || substr(hex(${text}), ${HEX_PER_FOLDER + 1})`];
  });
}

/** Gives DuckDB's files Spark's names and folders, and lists them. */
export function moveParts({ scratch, newFile, keyTypes = [] }: WriteRequest, keyCount: number): string[] {
  const parts = filesBelow(scratch).filter((path) => path.endsWith(".parquet"));
  return parts.sort().map((path) => {
    const levels = path
      .split(sep)
      .slice(1)
      .map((folder) => folder.split("=x")[1]);
    const take = (count: number) => levels.splice(0, count).join("");
    const texts = Array.from({ length: keyCount }, (_, i) =>
      isPlainKey(keyTypes[i]) ? decodeURIComponent(take(1)) : Buffer.from(take(2), "hex").toString(),
    );
    const target = newFile(texts);
    move(join(scratch, path), target);
    return target;
  });
}
