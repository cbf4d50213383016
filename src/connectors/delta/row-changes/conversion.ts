import { analysisError } from "../../../errors/query-error.js";
import type { UnboundLambda } from "../../../functions/arguments.js";
import { bindCall } from "../../../functions/bind.js";
import { explicitCast } from "../../../functions/cast/cast-to.js";
import type { Binder } from "../../../functions/definition.js";
import { literal } from "../../../functions/literal.js";
import { definitionOf } from "../../../functions/registry.js";
import { type Column, type Expression, newColumn } from "../../../plan/expression.js";
import { canUpCast, isExactNumeric } from "../../../types/cast-rules.js";
import {
  asNullable,
  containsType,
  type DataType,
  equalIgnoringCase,
  INTEGER,
  isNumeric,
  NULL,
  STRING,
  type StructType,
  sameType,
} from "../../../types/data-type.js";
import { isEnabled } from "../../../types/settings.js";
import { quoteType, typeName } from "../../../types/type-names.js";

const BY_NAME = "spark.databricks.delta.resolveMergeUpdateStructsByName.enabled";
export const FOLLOWS_ANSI = "spark.databricks.delta.updateAndMergeCastingFollowsAnsiEnabledFlag";

export interface Conversion {
  readonly binder: Binder;
  /** The column or field, for errors. */
  readonly name: string;
  /** Whether a struct may lack fields, which then come from the previous value or are NULL. */
  readonly allowsMissingFields: boolean;
}

/**
 * A value as UPDATE and MERGE store it. Unlike INSERT, they allow any cast that a user could write, and match the fields
 * of structs by name.
 */
export function converted(
  value: Expression,
  type: DataType,
  conversion: Conversion,
  previous?: Expression,
): Expression {
  const { binder } = conversion;
  const [from, to] = [value.type, asNullable(type)];
  if (sameType(asNullable(from), to)) return binder.cast(value, to);
  if (from.kind === "null") return literal(null, to);
  const isByName = containsType(to, ({ kind }) => kind === "struct") && isEnabled(binder.settings, BY_NAME, true);
  if (!isByName) return cast(value, to, conversion);
  const mapped = (name: string, collection: Expression, inner: DataType, parameter: number) => {
    const each = lambda(name === "transform" ? 1 : 2, (given) => converted(given[parameter], inner, conversion));
    return bindCall(definitionOf(name), name, [collection, each], {}, binder);
  };
  if (from.kind === "array" && to.kind === "array") return binder.cast(mapped("transform", value, to.element, 0), to);
  if (from.kind === "map" && to.kind === "map") {
    const rekeyed = sameType(from.key, to.key) ? value : mapped("transform_keys", value, to.key, 0);
    return binder.cast(mapped("transform_values", rekeyed, to.value, 1), to);
  }
  return from.kind === "struct" && to.kind === "struct"
    ? structByName(value, from, to, conversion, previous)
    : cast(value, to, conversion);
}

function structByName(
  value: Expression,
  from: StructType,
  to: StructType,
  conversion: Conversion,
  previous?: Expression,
) {
  const { binder, allowsMissingFields } = conversion;
  const fits = from.fields.every(({ name }) => placeOf(name, to) >= 0);
  if (!fits || (from.fields.length !== to.fields.length && !allowsMissingFields)) {
    const parameters = { fromCatalog: typeName(from), toCatalog: typeName(to) };
    const detail = `${parameters.fromCatalog} does not have the fields of ${parameters.toCatalog}.`;
    throw analysisError("DELTA_UPDATE_SCHEMA_MISMATCH_EXPRESSION", detail, parameters);
  }
  const member = (struct: Expression | undefined, name: string) => {
    const place = struct?.type.kind === "struct" ? placeOf(name, struct.type) : -1;
    return struct && place >= 0 ? binder.call("get_struct_field", struct, literal(place, INTEGER)) : undefined;
  };
  const members = to.fields.flatMap(({ name, type }) => {
    const old = member(previous, name);
    const source = member(value, name) ?? old ?? literal(null, NULL);
    return [literal(name, STRING), converted(source, type, { ...conversion, name }, old)];
  });
  // A NULL struct stays one, unless the previous value has fields to keep.
  const tested = previous && lacksFields(from, to) ? [value, previous] : [value];
  const isPresent = tested.map((each) => binder.call("isnotnull", each)).reduce((a, b) => binder.call("or", a, b));
  return binder.cast(binder.call("when", isPresent, binder.call("named_struct", ...members)), to);
}

function placeOf(name: string, { fields }: StructType): number {
  return fields.findIndex((member) => equalIgnoringCase(member.name, name));
}

function lacksFields(from: DataType, to: DataType): boolean {
  if (from.kind !== "struct" || to.kind !== "struct") return false;
  return to.fields.some(({ name, type }) => {
    const found = from.fields[placeOf(name, from)];
    return !found || lacksFields(found.type, type);
  });
}

function cast(value: Expression, to: DataType, { binder, name }: Conversion): Expression {
  const { settings } = binder;
  const checked = (mode?: "ansi" | "legacy") => ({
    ...explicitCast(value, to, settings, mode),
    display: value.display,
  });
  if (isEnabled(settings, FOLLOWS_ANSI)) return checked();
  const policy = settings.overrides["spark.sql.storeAssignmentPolicy"] ?? "ANSI";
  if (policy === "LEGACY") return checked("legacy");
  if (canUpCast(value.type, to)) return checked("ansi");
  if (policy === "STRICT") {
    const types = { sourceType: quoteType(value.type), targetType: quoteType(to) };
    const detail = `${value.display} needs a cast from ${types.sourceType} to ${types.targetType}.`;
    throw analysisError("CANNOT_UP_CAST_DATATYPE", detail, { ...types, expression: value.display, details: "" });
  }
  return isNumeric(value.type) && isExactNumeric(to)
    ? binder.call("stored_number", binder.cast(value, to, "try"), value, literal(name, STRING))
    : checked("ansi");
}

function lambda(parameterCount: number, bodyOf: (parameters: readonly Column[]) => Expression): UnboundLambda {
  return {
    kind: "unboundLambda",
    parameterCount,
    bind(types) {
      const parameters = types.map(({ type, nullable }) => newColumn("namedlambdavariable()", type, nullable));
      const body = bodyOf(parameters);
      return { kind: "lambda", parameters, body, type: body.type, nullable: body.nullable, display: body.display };
    },
  };
}
