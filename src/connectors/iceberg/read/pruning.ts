// What a manifest or a file can hold, by its partitions and its statistics.
import { fold } from "../../../evaluator/folding.js";
import { clockAtNow } from "../../../evaluator/implementation.js";
import { type Column, type Expression, newColumn } from "../../../plan/expression.js";
import type { ExpressionNode } from "../../../plan/expression-node.js";
import { type DataType, isFloating } from "../../../types/data-type.js";
import { type Predicate, predicateOf } from "../../table-formats/predicates.js";
import { mayMatch, mustMatch, type Ranges, type ValueRange } from "../../table-formats/skipping.js";
import type { IcebergTable } from "../iceberg-table.js";
import { asById, asBytes, asList, asNumber, type Datum } from "../manifests/avro-records.js";
import { FILE, MANIFEST, SUMMARY } from "../manifests/avro-schemas.js";
import { type ContentFile, statistic } from "../manifests/content-file.js";
import type { Manifest } from "../manifests/reading.js";
import { childrenOf, sparkType } from "../metadata/schemas.js";
import type { IcebergType, NestedField } from "../metadata/table-metadata.js";
import { fromBytes } from "../metadata/values.js";
import type { BoundField, BoundSpec } from "../partitioning/partition-type.js";
import { sourceRange } from "../partitioning/transforms.js";

interface Leaf {
  readonly id: number;
  readonly type: DataType;
  /** The bounds and buckets of a UUID are those of its bytes, and not of the text that a query compares. */
  readonly isOrdered: boolean;
}

export type Filter = Predicate<Leaf>;

/** `columns` stand for the fields. */
export function filterOf(
  filters: readonly Expression[],
  columns: readonly Column[],
  fields: readonly NestedField[],
): Filter {
  return predicateOf(filters, columns, (places) => {
    const root: { id: number; type: IcebergType } | undefined = { id: 0, type: { type: "struct", fields } };
    const field = places.reduce<typeof root | undefined>(
      (parent, place) => parent && childrenOf(parent.type).at(place),
      root,
    );
    return field && { id: field.id, type: sparkType(field.type), isOrdered: field.type !== "uuid" };
  });
}

/** The same for conditions whose constants are not yet folded. */
export function foldedFilter(
  conditions: readonly Expression[],
  columns: readonly Column[],
  table: IcebergTable,
): Filter {
  const clock = table.context.run.clock ?? clockAtNow();
  return filterOf(
    conditions.map((condition) => fold(condition, clock)),
    columns,
    table.schema.fields,
  );
}

export async function resolveFilter(node: ExpressionNode, table: IcebergTable): Promise<Filter> {
  const columns = table.schema.fields.map(({ name, type }) => newColumn(name, sparkType(type), true));
  return foldedFilter(await table.context.resolve([node], columns), columns, table);
}

export function manifestMayMatch(filter: Filter, { spec, details }: Manifest): boolean {
  const summaries = asList(details.get(MANIFEST.partitions));
  return mayMatch(filter, (leaf) => partitionRanges(leaf, spec, (field, i) => summaryRange(summaries?.[i], field)));
}

export function fileMayMatch(filter: Filter, file: ContentFile): boolean {
  return mayMatch(filter, rangesIn(file));
}

export function fileMustMatch(filter: Filter, file: ContentFile): boolean {
  return mustMatch(filter, rangesIn(file));
}

/** The statistics of a delete file are of what it deletes by, so they tell nothing of the other columns. */
function rangesIn(file: ContentFile): Ranges<Leaf> {
  const exactly = (_: BoundField, i: number): ValueRange => {
    const value = file.partition[i];
    return { min: value, max: value, hasNoNulls: value !== null, hasOnlyNulls: value === null };
  };
  return (leaf) => [
    ...partitionRanges(leaf, file.spec, exactly),
    ...(file.content === "data" ? [statisticsRange(leaf, file)] : []),
  ];
}

function partitionRanges(leaf: Leaf, spec: BoundSpec, rangeOf: (field: BoundField, place: number) => ValueRange) {
  return spec.fields.flatMap((field, i) =>
    field["source-id"] === leaf.id && leaf.isOrdered
      ? [sourceRange(field.transform, leaf.type, rangeOf(field, i))]
      : [],
  );
}

function summaryRange(datum: Datum | undefined, { type }: BoundField): ValueRange {
  const summary = asById(datum);
  const [min, max] = [SUMMARY.lower_bound, SUMMARY.upper_bound].map((id) => boundOf(summary?.get(id), type));
  const mayHaveNaN = isFloating(type) && summary?.get(SUMMARY.contains_nan) !== false;
  return { min, max: mayHaveNaN ? null : max, hasNoNulls: summary?.get(SUMMARY.contains_null) === false };
}

function statisticsRange({ id, type, isOrdered }: Leaf, file: ContentFile): ValueRange {
  const [values, nulls, nans] = [FILE.value_counts, FILE.null_value_counts, FILE.nan_value_counts].map((map) =>
    asNumber(statistic(file, map, id)),
  );
  const [min, max] = [FILE.lower_bounds, FILE.upper_bounds].map((map) =>
    isOrdered ? boundOf(statistic(file, map, id), type) : null,
  );
  const hasOnlyNulls = nulls !== undefined && nulls === values;
  return { min, max: isFloating(type) && nans !== 0 ? null : max, hasNoNulls: nulls === 0, hasOnlyNulls };
}

function boundOf(datum: Datum | undefined, type: DataType) {
  const bytes = asBytes(datum);
  const value = bytes ? fromBytes(bytes, type) : null;
  return Number.isNaN(value) ? null : value;
}
