// A data file's statistics come from its footer, so its rows are not read again.
import type { FileStatus } from "../../../storage/file-system.js";
import { isFloating } from "../../../types/data-type.js";
import { isValidUtf8 } from "../../../types/utf8.js";
import type { Value } from "../../../types/value.js";
import { readStatistics } from "../../files/parquet/statistics.js";
import { stringAbove } from "../../table-formats/predicates.js";
import type { IcebergTable } from "../iceberg-table.js";
import type { Datum } from "../manifests/avro-records.js";
import { FILE } from "../manifests/avro-schemas.js";
import { allFields, sparkType } from "../metadata/schemas.js";
import type { NestedField } from "../metadata/table-metadata.js";
import { toBytes } from "../metadata/values.js";

const MAPS = [
  "column_sizes",
  "value_counts",
  "null_value_counts",
  "nan_value_counts",
  "lower_bounds",
  "upper_bounds",
] as const;

/** The file's count of rows and its maps of statistics, by their ids in a manifest. */
export async function fileMetrics(
  file: FileStatus,
  fields: readonly NestedField[],
  table: IcebergTable,
): Promise<Map<number, Datum>> {
  const { rows, columnAt } = await readStatistics(file, table.context.storage);
  const maps = MAPS.map(() => new Map<number, Datum>());
  const [sizes, values, nulls, nans, lower, upper] = maps;
  const leaves = allFields(fields).filter(({ type, isSingle }) => isSingle && typeof type === "string");
  const inferred = table.number("write.metadata.metrics.max-inferred-column-defaults", 100);
  for (const [place, { id, path, type: name }] of leaves.entries()) {
    const set =
      table.property(`write.metadata.metrics.column.${path.join(".")}`) ??
      table.property("write.metadata.metrics.default");
    const mode = set?.toLowerCase() ?? (place < inferred ? "truncate(16)" : "none");
    const type = sparkType(name);
    const found = mode === "none" ? undefined : columnAt(path, type);
    if (!found) continue;
    sizes.set(id, found.bytes);
    values.set(id, rows);
    if (found.nulls !== undefined) nulls.set(id, found.nulls);
    // DuckDB gives no bounds for numbers among which there is a NaN.
    if (isFloating(type) && (found.max !== undefined || found.nulls === rows)) nans.set(id, 0);
    if (mode === "counts") continue;
    const length = mode === "full" ? Number.POSITIVE_INFINITY : Number(/\d+/.exec(mode)?.[0] ?? 16);
    const [least, most] = [shortened(found.min, length, false), shortened(found.max, length, true)];
    if (least !== null) lower.set(id, toBytes(least, type));
    if (most !== null) upper.set(id, toBytes(most, type));
  }
  return new Map<number, Datum>([[FILE.record_count, rows], ...MAPS.map((name, i) => [FILE[name], maps[i]] as const)]);
}

/** A bound of at most so many characters or bytes, or NULL if there is none. */
function shortened(bound: Value = null, length: number, isUpper: boolean): Value {
  if (bound instanceof Uint8Array) return bound.length <= length ? bound : isUpper ? null : bound.subarray(0, length);
  if (typeof bound !== "string") return bound;
  if (!isValidUtf8(bound)) return null;
  const prefix = [...bound].slice(0, length).join("");
  return prefix === bound || !isUpper ? prefix : (stringAbove(prefix) ?? null);
}
