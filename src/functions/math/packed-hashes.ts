import { fixedWidthArray } from "../../types/batch.js";
import { valueWidth } from "../../types/copied-vectors.js";
import { type DataType, isFloating } from "../../types/data-type.js";
import type { ScalarFunction } from "../definition.js";
import type { ColumnPrinter } from "../packed/flat-texts.js";
import { inWorkspace } from "../packed/workspace.js";

/** The bytes that Spark hashes for each value, for the flat types. It widens integers, and decimals that fit a long. */
function hashedBytes(type: DataType): ColumnPrinter | undefined {
  if (type.kind === "string" || type.kind === "binary")
    return (workspace, column, length) => workspace.putStrings(column, length);
  const width = valueWidth(type);
  if (!fixedWidthArray(type) && type.kind !== "boolean" && !(type.kind === "decimal" && width <= 8)) return undefined;
  const hashedWidth = type.kind === "decimal" ? 8 : Math.max(width, 4);
  return (workspace, { data, validity }, length) => {
    const column = [workspace.put(data), workspace.put(validity), length] as const;
    return workspace.routines.hashedBytes(...column, width, hashedWidth, isFloating(type));
  };
}

export function packedHash(
  routine: "murmur3" | "xxhash64",
  seeds: (length: number) => Int32Array | BigInt64Array,
): ScalarFunction["compilePacked"] {
  return ({ args }) => {
    const readers = args.flatMap(({ type }) => hashedBytes(type) ?? []);
    if (readers.length < args.length) return undefined;
    return (columns, length) =>
      inWorkspace((workspace) => {
        const start = seeds(length);
        const hashes = workspace.put(start);
        for (const [i, read] of readers.entries())
          workspace.routines[routine](read(workspace, columns[i], length), length, hashes);
        return { data: workspace.view(hashes, start.byteLength) };
      });
  };
}
