import { asNullable, type Field } from "../../../types/data-type.js";
import { invalidArgument, validationError } from "../errors.js";
import type { IcebergTable } from "../iceberg-table.js";
import { toJson } from "../metadata/metadata-json.js";
import {
  allFields,
  canPromote,
  childrenOf,
  icebergField,
  sparkType,
  withChildren,
  withFreshIds,
} from "../metadata/schemas.js";
import type { NestedField, Schema } from "../metadata/table-metadata.js";
import type { TableUpdate } from "../metadata/updates.js";

export function sameFieldName({ context }: IcebergTable): (a: string, b: string) => boolean {
  return (a, b) => a === b || (!context.settings.caseSensitive && a.toLowerCase() === b.toLowerCase());
}

/** Gives ids that the table has never used. */
export function idSource({ metadata }: IcebergTable): () => number {
  let last = metadata["last-column-id"];
  return () => ++last;
}

/** Makes a schema the current one. One that the table has had before keeps its id. */
export function settingSchema(
  { metadata }: IcebergTable,
  fields: readonly NestedField[],
  identifiers: readonly number[] = [],
): TableUpdate[] {
  const shape = (schema: Omit<Schema, "schema-id" | "type">) => {
    const flat = allFields(schema.fields).map(({ id, path, required, doc, type }) => [
      id,
      path,
      required,
      doc,
      typeof type === "string" ? type : type.type,
    ]);
    return toJson([flat, schema["identifier-field-ids"] ?? []]);
  };
  const wanted = { ...(identifiers.length > 0 && { "identifier-field-ids": identifiers }), fields };
  const known = metadata.schemas.find((schema) => shape(schema) === shape(wanted))?.["schema-id"];
  if (known !== undefined)
    return known === metadata["current-schema-id"] ? [] : [{ action: "set-current-schema", "schema-id": known }];
  const id = Math.max(-1, ...metadata.schemas.map((schema) => schema["schema-id"])) + 1;
  const last = Math.max(metadata["last-column-id"], ...allFields(fields).map((field) => field.id));
  return [
    { action: "add-schema", schema: { type: "struct", "schema-id": id, ...wanted }, "last-column-id": last },
    { action: "set-current-schema", "schema-id": -1 },
  ];
}

/** The same for a change to the current schema, which must keep what the table is partitioned, sorted and keyed by. */
export function evolvingSchema(
  table: IcebergTable,
  fields: readonly NestedField[],
  identifiers = table.schema["identifier-field-ids"] ?? [],
): TableUpdate[] {
  const byId = new Map(allFields(fields).map((field) => [field.id, field]));
  const nameOf = (id: number) => table.fieldById(id)?.path.join(".");
  const lost = [...table.spec.fields, ...table.sortOrder.fields].find(
    (each) => each.transform !== "void" && !byId.has(each["source-id"]),
  );
  if (lost)
    throw validationError(
      `${table.name} is partitioned or sorted by ${nameOf(lost["source-id"])}, so that cannot be dropped.`,
    );
  for (const id of identifiers) {
    const field = byId.get(id);
    const isKey =
      field?.isSingle &&
      typeof field.type === "string" &&
      !/float|double/.test(field.type) &&
      [field, ...field.parents].every(({ required }) => required);
    if (!isKey)
      throw invalidArgument(
        `An identifier field must exist, be NOT NULL, and be neither nested nor a float, unlike ${nameOf(id)}.`,
      );
  }
  return settingSchema(table, fields, identifiers);
}

/** Adds the fields that the table lacks, and widens those that come wider. */
export function unionByName(table: IcebergTable, incoming: readonly Field[]): TableUpdate[] {
  const [isNamed, nextId] = [sameFieldName(table), idSource(table)];
  function union(own: readonly NestedField[], others: readonly NestedField[]): NestedField[] {
    const kept = own.map((field) => {
      const other = others.find(({ name }) => isNamed(name, field.name));
      if (!other) return field;
      if (canPromote(field.type, other.type)) return { ...field, type: other.type };
      const isAlike = sparkType(field.type).kind === sparkType(other.type).kind;
      return isAlike
        ? { ...field, type: withChildren(field.type, union(childrenOf(field.type), childrenOf(other.type))) }
        : field;
    });
    const added = others.filter(({ name }) => !own.some((field) => isNamed(name, field.name)));
    return [...kept, ...added.flatMap((field) => withFreshIds([field], nextId))];
  }
  const typed = incoming.filter(
    ({ name, type }) => type.kind !== "null" || !table.schema.fields.some((field) => isNamed(name, field.name)),
  );
  const others = typed.map((field) => icebergField({ ...field, type: asNullable(field.type), nullable: true }));
  return evolvingSchema(table, union(table.schema.fields, others));
}
