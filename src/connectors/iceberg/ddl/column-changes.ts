// ALTER TABLE's changes to columns. None touches a data file, since those know a column by its id.
import { analysisError, sparkException, unclassifiedError } from "../../../errors/query-error.js";
import { withoutLengths } from "../../../functions/cast/cast-to.js";
import type { AddedColumn, ColumnChange, ColumnDefinition } from "../../../plan/command-parts.js";
import { canUpCast } from "../../../types/cast-rules.js";
import { type DataType, isNested } from "../../../types/data-type.js";
import { quoteName, quoteType } from "../../../types/type-names.js";
import { fieldAt, placed, requireField, requireFreeName } from "../../table-formats/field-paths.js";
import type { IcebergTable } from "../iceberg-table.js";
import {
  canPromote,
  childrenOf,
  icebergField,
  icebergType,
  isStruct,
  sparkField,
  sparkType,
  withChildren,
  withFreshIds,
} from "../metadata/schemas.js";
import type { NestedField } from "../metadata/table-metadata.js";
import { idSource } from "./schema-updates.js";

type Path = readonly string[];
type Edit = (siblings: readonly NestedField[]) => readonly NestedField[];

export function unsupportedChange(message: string) {
  return sparkException("_LEGACY_ERROR_TEMP_2045", `Iceberg does not allow this change: ${message}`, { message });
}

export function definedField({ comment, ...column }: ColumnDefinition): NestedField {
  return { ...icebergField(column), ...(comment !== undefined && { doc: comment }) };
}

export class SchemaEditor {
  fields: readonly NestedField[];
  private readonly nextId: () => number;

  constructor(private readonly table: IcebergTable) {
    this.fields = table.schema.fields;
    this.nextId = idSource(table);
  }

  add({ parent = [], position, ...column }: AddedColumn): void {
    const path = [...parent, column.name];
    this.edit(path, true, (siblings) => {
      requireFreeName(
        siblings.map((field) => sparkField(field)),
        path,
        "add",
      );
      if (column.default !== undefined) throw noDefaults(path);
      if (!column.nullable)
        throw unsupportedChange(`the rows that exist have no value for ${column.name}, so it cannot be NOT NULL.`);
      return placed(siblings, withFreshIds([definedField(column)], this.nextId)[0], position);
    });
  }

  drop(path: Path, ifExists: boolean): void {
    if (ifExists && !fieldAt(this.visible(), path)) return;
    const { name } = requireField(this.visible(), path);
    this.edit(path, true, (siblings) => siblings.filter((field) => field.name !== name));
  }

  rename(path: Path, to: string): void {
    const { name } = requireField(this.visible(), path);
    this.edit(path, true, (siblings) => {
      requireFreeName(
        siblings.map((field) => sparkField(field)),
        path.with(-1, to),
        "rename",
      );
      return siblings.map((field) => (field.name === name ? { ...field, name: to } : field));
    });
  }

  change({ path, type, nullable, comment, position, default: value }: ColumnChange): void {
    const { name } = requireField(this.visible(), path);
    if (value !== undefined) throw noDefaults(path);
    const changed = (old: NestedField): NestedField => {
      if (nullable === false && !old.required) {
        const fieldName = path.join(".");
        throw analysisError("_LEGACY_ERROR_TEMP_2330", `${fieldName} may hold NULL, so it cannot become NOT NULL.`, {
          fieldName,
        });
      }
      const retyped = type ? this.promoted(old, withoutLengths(type), path) : old.type;
      return { ...old, type: retyped, required: old.required && !nullable, doc: comment ?? old.doc };
    };
    this.edit(path, position !== undefined, (siblings) => {
      const at = siblings.findIndex((field) => field.name === name);
      return position
        ? placed(siblings.toSpliced(at, 1), changed(siblings[at]), position)
        : siblings.with(at, changed(siblings[at]));
    });
  }

  replace(columns: readonly ColumnDefinition[]): void {
    this.fields = [];
    for (const column of columns) this.add(column);
  }

  private promoted(old: NestedField, type: DataType, path: Path): NestedField["type"] {
    const [from, fieldName, table] = [sparkType(old.type), quoteName(path), quoteName(this.table.name.split("."))];
    if (isNested(type)) {
      const detail = `Change the types of the fields, elements, keys or values of ${fieldName} one at a time.`;
      throw analysisError(`CANNOT_UPDATE_FIELD.${type.kind.toUpperCase()}_TYPE`, detail, {
        table,
        fieldName,
      });
    }
    if (isNested(from) || !canUpCast(from, type)) {
      const parameters = {
        table,
        originName: fieldName,
        newName: fieldName,
        originType: quoteType(from),
        newType: quoteType(type),
      };
      throw analysisError(
        "NOT_SUPPORTED_CHANGE_COLUMN",
        `${fieldName} cannot change from ${parameters.originType} to ${parameters.newType}.`,
        parameters,
      );
    }
    if (canPromote(old.type, icebergType(type))) return icebergType(type);
    throw unsupportedChange(`${path.join(".")} cannot go from ${old.type} to ${icebergType(type)}.`);
  }

  private visible() {
    return this.fields.map((field) => sparkField(field));
  }

  /** Puts another list of fields where the last name of `path` stands, or would stand. */
  private edit(path: Path, needsStruct: boolean, edit: Edit): void {
    const inside = (fields: readonly NestedField[], depth: number): readonly NestedField[] => {
      if (depth === path.length - 1) return edit(fields);
      const { name } = requireField(this.visible(), path.slice(0, depth + 1));
      return fields.map((field) => {
        if (field.name !== name) return field;
        if (typeof field.type === "string" || (needsStruct && depth === path.length - 2 && !isStruct(field.type))) {
          const parameters = { fieldName: quoteName(path), path: quoteName(path.slice(0, depth + 1)) };
          throw analysisError("INVALID_FIELD_NAME", `${parameters.path} is not a struct.`, parameters);
        }
        const children = inside(childrenOf(field.type), depth + 1);
        if (field.type.type === "map" && path[depth + 1].toLowerCase() === "key")
          throw unsupportedChange(`the keys of ${name} cannot be altered.`);
        return { ...field, type: withChildren(field.type, children) };
      });
    };
    this.fields = inside(this.fields, 0);
  }
}

function noDefaults(path: Path) {
  return unclassifiedError(
    "UnsupportedOperationException",
    `Iceberg takes no default value from Spark, as for ${path.join(".")}.`,
  );
}
