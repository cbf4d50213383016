import { analysisError } from "../../errors/query-error.js";
import { explicitCast, withoutLengths } from "../../functions/cast/cast-to.js";
import { sameName } from "../../functions/collections/extract.js";
import { literal } from "../../functions/literal.js";
import type { Expression } from "../../plan/expression.js";
import type { Definition } from "../../plan/plan.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { canStoreAssign } from "../../types/cast-rules.js";
import { type DataType, type Field, sameType } from "../../types/data-type.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { Environment } from "../environment.js";
import { fieldAt, mapElements, mapEntries, structOf, unlessNull } from "../expressions/nested-values.js";
import { named } from "../names/names.js";
import { attributeOf, columnsOf, type Scope, withAttributes } from "../names/scope.js";
import { computed, defined } from "../plan-builder.js";

type Path = readonly string[];
type Members = readonly (readonly [name: string, value: Expression])[];

/** `df.to(schema)`: columns and fields are matched by name, and cast as they would be for a table. */
export function analyzeToSchema({ schema }: NodeOfKind<"toSchema">, input: Scope, env: Environment): Scope {
  const wanted = withoutLengths(schema);
  if (wanted.kind !== "struct") {
    throw analysisError("INVALID_SCHEMA_TYPE_NON_STRUCT", "A schema must be a struct.", {
      dataType: quoteType(schema),
    });
  }
  const columns = columnsOf(input.attributes);
  const members = matched(
    wanted.fields,
    columns.map((column) => [column.display, column]),
    [],
    env,
  );
  const definitions: Definition[] = [];
  const attributes = members.map(([name, value], i) => {
    const own = named(name, input.attributes, env.settings).at(0);
    const metadata = mergedMetadata(own?.column.metadata, wanted.fields[i].metadata);
    if (own?.column === value)
      return { ...own, key: name.toLowerCase(), column: { ...own.column, display: name, metadata } };
    return attributeOf(definitions[definitions.push(defined(name, value, metadata)) - 1].column);
  });
  return withAttributes(input, attributes, computed(input.plan, definitions));
}

function mergedMetadata(own: string | undefined, given: string | undefined): string | undefined {
  return own && given ? JSON.stringify({ ...JSON.parse(own), ...JSON.parse(given) }) : (given ?? own);
}

function matched(wanted: readonly Field[], members: Members, parent: Path, env: Environment): Members {
  return wanted.map(({ name, type, nullable }) => {
    const path = [...parent, name];
    const found = members.filter(([own]) => sameName(own, name, env.settings));
    if (found.length > 1) {
      const parameters = { name: quoteName(path), n: String(found.length) };
      throw analysisError(
        "AMBIGUOUS_COLUMN_OR_FIELD",
        `${parameters.n} columns or fields are called ${parameters.name}.`,
        parameters,
      );
    }
    if (found.length === 1) return [name, reconciled(found[0][1], type, nullable, path, env)];
    if (nullable) return [name, literal(null, type)];
    const proposal = members.map(([own]) => quoteName(own)).join(", ");
    const detail = `${quoteName(path)} is missing and cannot be NULL.`;
    if (parent.length === 0)
      throw analysisError("UNRESOLVED_COLUMN.WITH_SUGGESTION", detail, { objectName: quoteName(name), proposal });
    throw analysisError("UNRESOLVED_FIELD.WITH_SUGGESTION", detail, {
      fieldName: quoteName(name),
      columnPath: quoteName(parent),
      proposal,
    });
  });
}

function reconciled(value: Expression, target: DataType, nullable: boolean, path: Path, env: Environment): Expression {
  const { binder } = env;
  const { type } = value;
  const name = quoteName(path);
  if (value.nullable && !nullable)
    throw analysisError("NULLABLE_COLUMN_OR_FIELD", `${name} may be NULL, which the schema forbids.`, { name });
  if (type.kind === "struct" && target.kind === "struct") {
    const present = { ...value, nullable: false };
    const members: Members = type.fields.map((field, i) => [field.name, fieldAt(present, i, binder)]);
    const struct = structOf(matched(target.fields, members, path, env), binder);
    return value.nullable ? unlessNull(value, { ...struct, type: target }, binder) : struct;
  }
  const inner = (part: string, to: DataType, takesNull: boolean) => (member: Expression) =>
    reconciled(member, to, takesNull, [...path, part], env);
  if (type.kind === "array" && target.kind === "array") {
    return mapElements(value, inner("element", target.element, target.containsNull), binder);
  }
  if (type.kind === "map" && target.kind === "map") {
    return mapEntries(
      value,
      inner("key", target.key, false),
      inner("value", target.value, target.valueContainsNull),
      binder,
    );
  }
  if (sameType(type, target)) return value;
  if (canStoreAssign(type, target)) return explicitCast(value, target, env.settings, "ansi");
  const parameters = { name, type: quoteType(type), expectedType: quoteType(target) };
  throw analysisError(
    "INVALID_COLUMN_OR_FIELD_DATA_TYPE",
    `${name} is ${parameters.type}, not ${parameters.expectedType}.`,
    parameters,
  );
}
