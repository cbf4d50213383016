import { LosslessNumber, stringify } from "lossless-json";
import { parseName } from "../../../parser/index.js";
import type { FileStatus } from "../../../storage/file-system.js";
import type { Storage } from "../../../storage/storage.js";
import { type DataType, type Field, isFloating, isIntegral, isTimestamp } from "../../../types/data-type.js";
import { formatDate, formatTimestamp } from "../../../types/datetime/text.js";
import { formatDecimal } from "../../../types/decimal.js";
import { formatDouble, formatFloat } from "../../../types/float-text.js";
import type { Value } from "../../../types/value.js";
import { readStatistics } from "../../files/parquet/statistics.js";
import { hasFeature } from "../table/features.js";
import { INDEXED_COLUMNS, STATS_COLUMNS, STRING_PREFIX_LENGTH } from "../table/properties.js";
import type { TableState } from "../table/table-state.js";

interface Leaf {
  readonly logical: readonly string[];
  readonly physical: readonly string[];
  readonly type: DataType;
}

function leavesOf(fields: readonly Field[], physical: readonly Field[], parent?: Leaf): Leaf[] {
  return fields.flatMap(({ name, type }, i) => {
    const stored = physical[i];
    const leaf = {
      logical: [...(parent?.logical ?? []), name],
      physical: [...(parent?.physical ?? []), stored.name],
      type,
    };
    return type.kind === "struct" && stored.type.kind === "struct"
      ? leavesOf(type.fields, stored.type.fields, leaf)
      : [leaf];
  });
}

/** The columns that the table lists for statistics, or else its first ones. */
export function indexedLeaves(table: TableState): Leaf[] {
  const isData = (_: Field, i: number) => !table.partitionPlaces.includes(i);
  const leaves = leavesOf(table.schema.filter(isData), table.physicalSchema.filter(isData));
  const listed = table
    .property(STATS_COLUMNS)
    .match(/(`[^`]*`|[^,`])+/g)
    ?.map((name) => parseName(name.trim()));
  const count = table.property(INDEXED_COLUMNS);
  if (!listed) return count < 0 ? leaves : leaves.slice(0, count);
  const isUnder = ({ logical }: Leaf, path: readonly string[]) =>
    path.every((name, i) => name.toLowerCase() === logical[i]?.toLowerCase());
  return leaves.filter((leaf) => listed.some((path) => isUnder(leaf, path)));
}

/** The number of rows in a Parquet file, and its `stats`. Both come from the footer, so the rows are not read again. */
export async function fileStatistics(file: FileStatus, table: TableState, storage: Storage) {
  const { rows, columnAt } = await readStatistics(file, storage);
  const prefixLength = table.property(STRING_PREFIX_LENGTH);
  const trees = { minValues: {}, maxValues: {}, nullCount: {} };
  for (const { physical, type } of indexedLeaves(table)) {
    const { min = null, max = null, nulls } = columnAt(physical, type) ?? {};
    setAt(trees.minValues, physical, typeof min === "string" ? prefix(min, prefixLength) : toJson(min, type));
    setAt(trees.maxValues, physical, typeof max === "string" ? upperBound(max, prefixLength) : toJson(max, type));
    setAt(trees.nullCount, physical, nulls);
  }
  const tightBounds = hasFeature(table.protocol, "deletionVectors") || undefined;
  return { rows, stats: stringify({ numRecords: rows, ...trees, tightBounds }) };
}

function setAt(tree: Record<string, unknown>, [name, ...rest]: readonly string[], value: unknown): void {
  if (value === undefined) return;
  const own = Object.hasOwn(tree, name) ? tree[name] : {};
  Object.defineProperty(tree, name, { value: rest.length > 0 ? own : value, enumerable: true, configurable: true });
  if (rest.length > 0) setAt(Object(own), rest, value);
}

function prefix(text: string, length: number): string {
  return [...text].slice(0, length).join("");
}

/** A short string that no string with the same prefix is above. */
function upperBound(text: string, length: number): string | undefined {
  const next = [...text][length];
  if (next === undefined) return text;
  const above = ["\x7f", "\u{10ffff}"].find(
    (character) => Number(character.codePointAt(0)) > Number(next.codePointAt(0)),
  );
  return above && prefix(text, length) + above;
}

function toJson(value: Value, type: DataType): unknown {
  if (typeof value !== "number" && typeof value !== "bigint") return undefined;
  if (isIntegral(type)) return value;
  if (type.kind === "decimal") return new LosslessNumber(formatDecimal(BigInt(value), type.scale));
  if (isFloating(type)) {
    const text = (type.kind === "float" ? formatFloat : formatDouble)(Number(value));
    return Number.isFinite(value) ? new LosslessNumber(text) : undefined;
  }
  const text = isTimestamp(type)
    ? isoTimestamp(BigInt(value), 3)
    : type.kind === "date"
      ? formatDate(Number(value))
      : "";
  // Readers differ on how to write years beyond these.
  return /^\d{4}-/.test(text) ? text + (type.kind === "timestamp" ? "Z" : "") : undefined;
}

/** In UTC, cut to a number of digits after the point, and without a zone. */
export function isoTimestamp(micros: bigint, digits: number): string {
  const [seconds, fraction = ""] = formatTimestamp(micros).replace(" ", "T").split(".");
  return `${seconds}.${fraction.padEnd(digits, "0").slice(0, digits)}`;
}
