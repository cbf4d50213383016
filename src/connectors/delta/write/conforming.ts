import { analysisError } from "../../../errors/query-error.js";
import type { Binder } from "../../../functions/definition.js";
import { literal } from "../../../functions/literal.js";
import { parseDataType } from "../../../parser/data-type-parser.js";
import type { Expression } from "../../../plan/expression.js";
import { canUpCast } from "../../../types/cast-rules.js";
import { asNullable, type DataType, type Field, isNumeric, STRING, sameType } from "../../../types/data-type.js";
import { ignoresLengths } from "../../../types/settings.js";
import { typeToJson } from "../../../types/type-json.js";
import { quoteName, quoteType } from "../../../types/type-names.js";
import { findField } from "../../table-formats/field-paths.js";
import { DECLARED_TYPE, noteOf } from "../table/field-notes.js";

/** Rebuilds a type along another of the same shape, changing the fields of each pair of structs. */
function alongStructs(
  from: DataType,
  to: DataType,
  change: (from: readonly Field[], to: readonly Field[]) => Field[],
): DataType {
  const inner = (a: DataType, b: DataType) => alongStructs(a, b, change);
  if (from.kind === "array" && to.kind === "array") return { ...from, element: inner(from.element, to.element) };
  if (from.kind === "map" && to.kind === "map")
    return { ...from, key: inner(from.key, to.key), value: inner(from.value, to.value) };
  return from.kind === "struct" && to.kind === "struct" ? { ...from, fields: change(from.fields, to.fields) } : from;
}

/** The fields of a value's structs under the names that a column has in their places. Any more keep their own. */
export function namedByPosition(
  from: DataType,
  to: DataType,
  tooFew: (given: number, wanted: number) => Error,
): DataType {
  return alongStructs(from, to, (given, wanted) => {
    if (given.length < wanted.length) throw tooFew(given.length, wanted.length);
    return given.map((field, i) =>
      wanted[i] ? { ...field, name: wanted[i].name, type: namedByPosition(field.type, wanted[i].type, tooFew) } : field,
    );
  });
}

function inOrderOf(from: DataType, to: DataType): DataType {
  return alongStructs(from, to, (given, wanted) =>
    wanted.map(({ name, type }) => {
      const found = findField(given, name);
      return {
        name: found?.name ?? name,
        type: found ? inOrderOf(found.type, type) : asNullable(type),
        nullable: true,
      };
    }),
  );
}

/** A value in a column's type. The fields of structs are matched by name, and those that the value lacks are NULL. */
export function conformed(source: Expression, column: Field, binder: Binder): Expression {
  const [value, declared] = [converted(source, column, binder), noteOf(column, DECLARED_TYPE)];
  if (!declared || !/\bchar\(/.test(declared) || ignoresLengths(binder.settings)) return value;
  return binder.call("pad_chars", value, literal(typeToJson(parseDataType(declared, binder.settings)), STRING));
}

function converted(source: Expression, column: Field, binder: Binder): Expression {
  const target = asNullable(column.type);
  const ordered = inOrderOf(source.type, target);
  const value = sameType(ordered, source.type)
    ? source
    : binder.call("in_field_order", source, literal(typeToJson(ordered), STRING));
  const policy = binder.settings.overrides["spark.sql.storeAssignmentPolicy"] ?? "ANSI";
  if (policy === "LEGACY") return binder.cast(value, target, "legacy");
  if (canUpCast(value.type, target)) return binder.cast(value, target, "ansi");
  if (policy === "STRICT") {
    const types = { sourceType: quoteType(value.type), targetType: quoteType(target) };
    const detail = `${quoteName(column.name)} is ${types.targetType}, which cannot hold every ${types.sourceType}.`;
    throw analysisError("CANNOT_UP_CAST_DATATYPE", detail, { expression: column.name, ...types, details: "" });
  }
  return isNumeric(value.type) && isNumeric(target)
    ? binder.call("stored_number", binder.cast(value, target, "try"), value, literal(column.name, STRING))
    : binder.cast(value, target, "ansi");
}
