// How rows are partitioned and sorted. A change holds for new files, and the old ones stay as they are.
import { unclassifiedError } from "../../../errors/query-error.js";
import type { PartitionTransform } from "../../../plan/command-parts.js";
import type { IcebergChange, SortTerm } from "../../../plan/iceberg-change.js";
import { typeName } from "../../../types/type-names.js";
import { invalidArgument, validationError } from "../errors.js";
import type { IcebergTable } from "../iceberg-table.js";
import { findByPath, sparkType } from "../metadata/schemas.js";
import type { PartitionField, SortField } from "../metadata/table-metadata.js";
import type { TableUpdate } from "../metadata/updates.js";
import { canTransform, isTimeTransform, parseTransform } from "../partitioning/transforms.js";
import { commitChange } from "../write/transaction.js";

export type ChangeOf<Kind> = Omit<Extract<IcebergChange, { kind: Kind }>, "kind">;

type Term = Pick<PartitionField, "transform" | "source-id">;
/** A partition field that has yet to get its id. */
type NewField = Term & { readonly name: string };

const ALIASES: Readonly<Record<string, string | undefined>> = {
  years: "year",
  months: "month",
  days: "day",
  date: "day",
  hours: "hour",
  date_hour: "hour",
};

function termOf({ name, column, argument }: PartitionTransform, table: IcebergTable): Term {
  const kind = Object.hasOwn(ALIASES, name) ? (ALIASES[name] ?? name) : name;
  const hasWidth = kind === "bucket" || kind === "truncate";
  if (!hasWidth && kind !== "identity" && !isTimeTransform(kind))
    throw unclassifiedError("UnsupportedOperationException", `Iceberg has no transform ${name}.`);
  if (hasWidth && !(Number(argument) > 0)) throw invalidArgument(`${name} needs a number above 0.`);
  const source = findByPath(table.schema.fields, column, table.context.settings.caseSensitive);
  if (!source?.isSingle) throw validationError(`${table.name} has no column ${column.join(".")}.`);
  const [transform, type] = [hasWidth ? `${kind}[${argument}]` : kind, sparkType(source.type)];
  if (!canTransform(transform, type))
    throw validationError(`${kind} does not apply to ${column.join(".")}, which is ${typeName(type)}.`);
  return { transform, "source-id": source.id };
}

const isSame = (a: Term, b: Term) => a.transform === b.transform && a["source-id"] === b["source-id"];

/** `id_bucket` in a new table, and `id_bucket_16` when it is added later. */
function defaultName({ transform, "source-id": id }: Term, table: IcebergTable, withWidth: boolean): string {
  const { name, width } = parseTransform(transform);
  const suffix = name === "identity" ? [] : [name === "truncate" ? "trunc" : name];
  return [table.fieldById(id)?.path.join("."), ...suffix, ...(withWidth && width ? [width] : [])].join("_");
}

/** For CREATE and REPLACE. */
export function firstPartitioning(transforms: readonly PartitionTransform[], table: IcebergTable): TableUpdate[] {
  const terms = transforms.map((each) => termOf(each, table));
  const times = terms.filter(({ transform }) => isTimeTransform(transform)).map((term) => term["source-id"]);
  if (new Set(times).size < times.length)
    throw invalidArgument("A column can be partitioned by only one of year, month, day and hour.");
  return settingSpec(
    terms.map((term) => ({ name: defaultName(term, table, false), ...term })),
    table,
  );
}

export function changePartitioning(
  opened: IcebergTable,
  { drop, add, as }: ChangeOf<"changePartitioning">,
): Promise<void> {
  return commitChange(opened, (table) => {
    const fields: NewField[] = table.spec.fields.map(({ source: _source, type: _type, ...field }) => field);
    if (drop) {
      const isName =
        drop.name === "identity" && !findByPath(table.schema.fields, drop.column, table.context.settings.caseSensitive);
      const at = fields.findIndex((field) =>
        isName ? field.name === drop.column.join(".") : isSame(field, termOf(drop, table)),
      );
      if (at < 0) throw invalidArgument(`${table.name} has no such partition field to drop.`);
      fields.splice(at, 1);
    }
    if (add) {
      const term = termOf(add, table);
      const earlier = table.specs.flatMap((spec) => spec.fields).find((field) => isSame(field, term));
      fields.push({ name: as ?? earlier?.name ?? defaultName(term, table, true), ...term });
    }
    return settingSpec(fields, table);
  });
}

/** A field or a whole spec that the table has had before keeps its id. */
function settingSpec(wanted: readonly NewField[], table: IcebergTable): TableUpdate[] {
  const { metadata } = table;
  const specs = metadata["partition-specs"];
  let lastId = metadata["last-partition-id"];
  const fields = wanted.map((field, i): PartitionField => {
    if (
      wanted
        .slice(0, i)
        .some((other) => other.name === field.name || (field.transform !== "void" && isSame(other, field)))
    )
      throw invalidArgument(`${table.name} would have the partition field ${field.name} twice.`);
    const column = findByPath(table.schema.fields, field.name.split("."), true);
    if (column && (column.id !== field["source-id"] || !/identity|void/.test(field.transform)))
      throw invalidArgument(`The partition field ${field.name} would have the name of a column.`);
    const earlier = specs
      .flatMap((spec) => spec.fields)
      .findLast((other) => isSame(other, field) && other.name === field.name);
    return { "field-id": earlier?.["field-id"] ?? ++lastId, ...field };
  });
  const shape = (some: readonly PartitionField[]) =>
    JSON.stringify(some.map((field) => [field["field-id"], field.name, field.transform]));
  const known = specs.find((spec) => shape(spec.fields) === shape(fields))?.["spec-id"];
  if (known !== undefined)
    return known === metadata["default-spec-id"] ? [] : [{ action: "set-default-spec", "spec-id": known }];
  const id = Math.max(-1, ...specs.map((spec) => spec["spec-id"])) + 1;
  return [
    { action: "add-spec", spec: { "spec-id": id, fields } },
    { action: "set-default-spec", "spec-id": -1 },
  ];
}

export function sortFieldsOf(terms: readonly SortTerm[], table: IcebergTable): SortField[] {
  return terms.map(({ term, descending, nullsFirst }) => ({
    ...termOf(term, table),
    direction: descending ? "desc" : "asc",
    "null-order": nullsFirst ? "nulls-first" : "nulls-last",
  }));
}

/** The id 0 always means unsorted. */
export function settingOrder(fields: readonly SortField[], { metadata }: IcebergTable): TableUpdate[] {
  const orders = metadata["sort-orders"];
  const shape = (some: readonly SortField[]) =>
    some.map((field) => [field["source-id"], field.transform, field.direction, field["null-order"]]).join();
  const known = orders.find((order) => shape(order.fields) === shape(fields))?.["order-id"];
  if (known !== undefined)
    return known === metadata["default-sort-order-id"]
      ? []
      : [{ action: "set-default-sort-order", "sort-order-id": known }];
  const id = fields.length === 0 ? 0 : Math.max(0, ...orders.map((order) => order["order-id"])) + 1;
  return [
    { action: "add-sort-order", "sort-order": { "order-id": id, fields } },
    { action: "set-default-sort-order", "sort-order-id": -1 },
  ];
}

export function setWriteOrder(table: IcebergTable, { fields, distribution }: ChangeOf<"setWriteOrder">): Promise<void> {
  return commitChange(table, (current) => [
    ...settingOrder(sortFieldsOf(fields, current), current),
    ...(distribution
      ? [{ action: "set-properties", updates: { "write.distribution-mode": distribution } } as const]
      : []),
  ]);
}
