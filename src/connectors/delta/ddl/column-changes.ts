import { parse, stringify } from "lossless-json";
import { analysisError } from "../../../errors/query-error.js";
import type { AddedColumn, ColumnChange } from "../../../plan/command-parts.js";
import { canUpCast } from "../../../types/cast-rules.js";
import { equalIgnoringCase, type Field, isNested, sameType, structType } from "../../../types/data-type.js";
import { typeToJson } from "../../../types/type-json.js";
import { quoteName, quoteType, typeName } from "../../../types/type-names.js";
import { fieldAt, findField, placed, requireField, requireFreeName } from "../../table-formats/field-paths.js";
import { DECLARED_TYPE, DEFAULT, noteOf, withNotes } from "../table/field-notes.js";
import { COLUMN_MAPPING, TYPE_WIDENING } from "../table/properties.js";
import { canWiden, withType } from "../table/schema-merging.js";
import { withSchema } from "../table/table-state.js";
import type { Operation, OptimisticTransaction } from "../write/transaction.js";
import { clusteringOf } from "./clustering.js";
import { fieldOf } from "./columns.js";
import { requireUnused } from "./constraints.js";
import { editSiblings } from "./field-paths.js";

type Path = readonly string[];

const MAPPING_ADVICE = `First set the table property '${COLUMN_MAPPING.key}' = 'name'.`;

function setSchema(transaction: OptimisticTransaction, fields: readonly Field[]): void {
  transaction.updateMetadata(withSchema(transaction.table.metadata, fields));
}

function fieldJson(field: Field): unknown {
  return Object(parse(typeToJson(structType([field])))).fields[0];
}

export function addColumns(transaction: OptimisticTransaction, columns: readonly AddedColumn[]): Operation {
  let fields = transaction.table.schema;
  const added = columns.map((column) => {
    const path = [...(column.parent ?? []), column.name];
    if (!column.nullable) {
      const operation = "NOT NULL in ALTER TABLE ADD COLUMNS";
      throw analysisError("DELTA_OPERATION_NOT_ALLOWED", "A column that is added cannot be NOT NULL.", { operation });
    }
    if (column.default !== undefined) {
      const detail = "Add the column first, and then give it a default with ALTER COLUMN … SET DEFAULT.";
      throw analysisError("WRONG_COLUMN_DEFAULTS_FOR_DELTA_ALTER_TABLE_ADD_COLUMN_NOT_SUPPORTED", detail);
    }
    const field = fieldOf(column);
    fields = editSiblings(fields, path, (siblings) => {
      requireFreeName(siblings, path, "add");
      return placed(siblings, field, column.position);
    });
    return { column: fieldJson({ ...field, name: path.join(".") }) };
  });
  setSchema(transaction, fields);
  return { name: "ADD COLUMNS", parameters: { columns: stringify(added) } };
}

export async function alterColumns(
  transaction: OptimisticTransaction,
  changes: readonly ColumnChange[],
  table: string,
): Promise<Operation> {
  let fields = transaction.table.schema;
  const described: unknown[] = [];
  for (const change of changes) {
    const old = requireField(fields, change.path);
    const field = await changedField(transaction, old, change, table);
    fields = editSiblings(fields, change.path, (siblings) => {
      const at = siblings.findIndex(({ name }) => name === old.name);
      return change.position ? placed(siblings.toSpliced(at, 1), field, change.position) : siblings.with(at, field);
    });
    described.push(fieldJson(field));
  }
  setSchema(transaction, fields);
  if (changes.length > 1)
    return { name: "CHANGE COLUMNS", parameters: { columns: stringify(described.map((column) => ({ column }))) } };
  const [{ position }] = changes;
  const place = position === "first" ? "FIRST" : position && `AFTER ${position.after}`;
  return { name: "CHANGE COLUMN", parameters: { column: stringify(described[0]), position: place } };
}

async function changedField(
  transaction: OptimisticTransaction,
  old: Field,
  change: ColumnChange,
  table: string,
): Promise<Field> {
  const { path, nullable = old.nullable } = change;
  const fieldName = path.join(".");
  if (old.nullable && !nullable)
    throw analysisError(
      "_LEGACY_ERROR_TEMP_2330",
      `${fieldName} cannot become NOT NULL. Add a CHECK constraint instead.`,
      { fieldName },
    );
  const comment = change.comment ?? noteOf(old, "comment");
  const byDefault = change.default === null ? undefined : (change.default ?? noteOf(old, DEFAULT));
  const field = withNotes({ ...old, nullable }, { comment, [DEFAULT]: byDefault });
  if (!change.type) return field;
  const wanted = fieldOf({ ...old, type: change.type, metadata: undefined });
  const lengthOf = (each: Field) => Number(/\d+/.exec(noteOf(each, DECLARED_TYPE) ?? "")?.[0] ?? Infinity);
  const { type } = wanted;
  if (sameType(old.type, type) && lengthOf(wanted) >= lengthOf(old))
    return withNotes(field, { [DECLARED_TYPE]: noteOf(wanted, DECLARED_TYPE) });
  if (transaction.table.property(TYPE_WIDENING) && canWiden(old.type, type)) {
    await requireUnused(transaction, path);
    return withType(field, type, true);
  }
  if (isNested(type) || !(canUpCast(old.type, type) || canWiden(old.type, type))) {
    const names = { originName: quoteName(path), newName: quoteName(path) };
    const parameters = { table, ...names, originType: quoteType(old.type), newType: quoteType(change.type) };
    throw analysisError(
      "NOT_SUPPORTED_CHANGE_COLUMN",
      `${fieldName} cannot change from ${parameters.originType} to ${parameters.newType}.`,
      parameters,
    );
  }
  const [oldField, newField] = [old.type, change.type].map((each) => typeName(each).toUpperCase());
  const advice = canWiden(old.type, type) ? ` First set the table property '${TYPE_WIDENING.key}' = 'true'.` : "";
  const detail = `${fieldName} cannot change from ${oldField} to ${newField}.${advice}`;
  throw analysisError("DELTA_UNSUPPORTED_ALTER_TABLE_CHANGE_COL_OP", detail, {
    fieldPath: fieldName,
    oldField,
    newField,
  });
}

export async function renameColumn(transaction: OptimisticTransaction, path: Path, to: string): Promise<Operation> {
  const { table } = transaction;
  const old = requireField(table.schema, path);
  const newPath = [...path.slice(0, -1), to];
  const fields = editSiblings(table.schema, path, (siblings) => {
    requireFreeName(siblings, newPath, "rename");
    return siblings.map((field) => (field.name === old.name ? { ...field, name: to } : field));
  });
  if (table.property(COLUMN_MAPPING) === "none")
    throw analysisError(
      "DELTA_UNSUPPORTED_RENAME_COLUMN",
      `Renaming a column needs column mapping. ${MAPPING_ADVICE}`,
      { advice: MAPPING_ADVICE },
    );
  await requireUnused(transaction, path);
  const partitionColumns = table.metadata.partitionColumns.map((name) =>
    path.length === 1 && equalIgnoringCase(name, old.name) ? to : name,
  );
  transaction.updateMetadata(withSchema({ ...table.metadata, partitionColumns }, fields));
  return { name: "RENAME COLUMN", parameters: { oldColumnPath: path.join("."), newColumnPath: newPath.join(".") } };
}

export async function dropColumns(
  transaction: OptimisticTransaction,
  paths: readonly Path[],
  ifExists: boolean,
): Promise<Operation | undefined> {
  const { table, snapshot } = transaction;
  const present = paths.filter((path) => (ifExists ? fieldAt : requireField)(table.schema, path));
  if (present.length === 0) return undefined;
  if (table.property(COLUMN_MAPPING) === "none")
    throw analysisError("DELTA_UNSUPPORTED_DROP_COLUMN", `Dropping a column needs column mapping. ${MAPPING_ADVICE}`, {
      advice: MAPPING_ADVICE,
    });
  let fields = table.schema;
  for (const path of present) {
    const columnList = path.join(".");
    const isAmong = (names: readonly string[] = []) => names.some((name) => equalIgnoringCase(name, columnList));
    if (isAmong(table.metadata.partitionColumns))
      throw analysisError(
        "DELTA_UNSUPPORTED_DROP_PARTITION_COLUMN",
        `The partition column ${columnList} cannot be dropped.`,
        { columnList },
      );
    if (isAmong(snapshot && clusteringOf(snapshot)?.map((each) => each.join("."))))
      throw analysisError(
        "DELTA_UNSUPPORTED_DROP_CLUSTERING_COLUMN",
        `The clustering column ${columnList} cannot be dropped.`,
        { columnList },
      );
    await requireUnused(transaction, path);
    fields = editSiblings(fields, path, (siblings) => {
      if (siblings.length > 1) return siblings.filter((field) => field !== findField(siblings, path[path.length - 1]));
      const schema = typeName(structType(siblings));
      throw analysisError(
        "DELTA_DROP_COLUMN_ON_SINGLE_FIELD_SCHEMA",
        `${columnList} is the only column of ${schema}.`,
        { schema },
      );
    });
  }
  setSchema(transaction, fields);
  return { name: "DROP COLUMNS", parameters: { columns: JSON.stringify(present.map((path) => path.join("."))) } };
}
