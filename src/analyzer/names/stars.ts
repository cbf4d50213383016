import { analysisError } from "../../errors/query-error.js";
import { withinAnalysisLimit } from "../../evaluator/runaways.js";
import { sameName } from "../../functions/collections/extract.js";
import { literal } from "../../functions/literal.js";
import { JavaRegex } from "../../functions/text/regex/java-regex.js";
import type { Expression } from "../../plan/expression.js";
import { newColumn } from "../../plan/expression.js";
import type { ExpressionNode, StarNode } from "../../plan/expression-node.js";
import { INTEGER, STRING, type StructType } from "../../types/data-type.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { Environment } from "../environment.js";
import { resolveItem } from "../expressions/expressions.js";
import { dataFrameColumns } from "./dataframe-columns.js";
import { findAmong, findInScope, hasQualifier, unresolvedColumn, withFields } from "./names.js";
import { useOuterColumn } from "./references.js";
import { attributeOf, type Scope } from "./scope.js";
import { type Item, itemOf, type Site } from "./site.js";

type Path = readonly string[];

export function expandStar(node: StarNode | (ExpressionNode & { kind: "regex" }), site: Site): readonly Item[] {
  if (node.kind === "regex") {
    const { caseSensitive } = site.env.settings;
    const pattern = new JavaRegex(`${caseSensitive ? "" : "(?i)"}\\A(?:${node.pattern})\\z`);
    const all = allOf(node.target, undefined, site);
    return withinAnalysisLimit("a pattern of column names", () =>
      all.filter(({ name = "" }) => pattern.find(name) !== null),
    );
  }
  const items = allOf(node.target, node.planId, site);
  if (!node.except) return items;
  const excepted = node.except.map((path) => exceptedPart(path, items, site.env));
  if (!node.replacement) return without(items, excepted, site.env);
  const { expression } = resolveItem(node.replacement, site);
  return items.map((item, i) => (i === excepted[0].index ? { expression, name: item.name } : item));
}

function allOf(target: Path | undefined, planId: bigint | undefined, { scope, env }: Site): readonly Item[] {
  if (planId !== undefined) return dataFrameColumns(planId, scope).map((attribute) => itemOf(attribute));
  if (!target) return scope.attributes.map((attribute) => itemOf(attribute));
  const items = qualifiedBy(target, scope, env) ?? outerItems(target, env);
  if (items) return items;
  const [targetString, columns] = [quoteName(target), scope.attributes.map(({ column }) => quoteName(column.display))];
  const detail = `${targetString} is neither a table nor a struct here.`;
  throw analysisError("CANNOT_RESOLVE_STAR_EXPAND", detail, { targetString, columns: columns.sort().join(", ") });
}

function qualifiedBy(target: Path, scope: Scope, env: Environment, outer = false): readonly Item[] | undefined {
  const candidates = [...scope.hidden.filter(({ needsQualifier }) => needsQualifier), ...scope.attributes];
  const columns = candidates.filter((attribute) => hasQualifier(attribute, target, env.settings));
  const outerQuery = outer ? env.outer : undefined;
  if (columns.length > 0) {
    return columns.map((attribute) => {
      const { column } = attribute;
      if (!outerQuery) return itemOf(attribute);
      return { expression: useOuterColumn({ attribute, column }, outerQuery), name: column.display };
    });
  }
  const match = findInScope(target, scope, env.settings);
  if (!match) return undefined;
  const struct = withFields(outerQuery ? useOuterColumn(match, outerQuery) : match.column, match.fields, env.binder);
  if (struct.type.kind === "struct") return fieldItems(struct, struct.type, env);
  const detail = `Only a struct can be expanded, and ${quoteName(target)} is ${quoteType(struct.type)}.`;
  throw analysisError("_LEGACY_ERROR_TEMP_1050", detail, { attributes: target.join(".") });
}

function outerItems(target: Path, env: Environment): readonly Item[] | undefined {
  return env.outer && qualifiedBy(target, env.outer.scope, env, true);
}

function fieldItems(struct: Expression, { fields }: StructType, { binder }: Environment): Item[] {
  return fields.map(({ name, metadata }, i) => {
    const field = binder.call("get_struct_field", struct, literal(i, INTEGER));
    return { expression: { ...field, display: `${struct.display}.${name}` }, name, metadata };
  });
}

/** One of the star's items, or the field at `fields` inside it. */
interface Part {
  readonly index: number;
  readonly fields: Path;
  readonly written: Path;
}

function exceptedPart(written: Path, items: readonly Item[], env: Environment): Part {
  const attributes = items.map(
    ({ attribute, name = "", expression }) => attribute ?? attributeOf(newColumn(name, expression.type, true)),
  );
  const match = findAmong(written, attributes, env.settings);
  if (!match) throw unresolvedColumn(written, attributes);
  withFields(match.column, match.fields, env.binder);
  return { index: attributes.indexOf(match.attribute), fields: match.fields, written };
}

function without(items: readonly Item[], parts: readonly Part[], env: Environment): Item[] {
  return items.flatMap((item, index) => {
    const own = parts.filter((part) => part.index === index);
    if (own.length === 0) return [item];
    if (own.every(({ fields }) => fields.length > 0)) return [{ name: item.name, expression: trimmed(item, own, env) }];
    if (own.length === 1) return [];
    const columns = own.map(({ written }) => written.join(".")).join(", ");
    throw analysisError("EXCEPT_OVERLAPPING_COLUMNS", `EXCEPT leaves out the same thing twice: ${columns}.`, {
      columns,
    });
  });
}

function trimmed({ expression, name = "" }: Item, parts: readonly Part[], env: Environment): Expression {
  const { type } = expression;
  if (type.kind !== "struct") {
    const parameters = { columnName: quoteName(name), dataType: quoteType(type) };
    const detail = `EXCEPT can leave out the fields of a struct, but ${parameters.columnName} is ${parameters.dataType}.`;
    throw analysisError("EXCEPT_NESTED_COLUMN_INVALID_TYPE", detail, parameters);
  }
  const inside = parts.map(({ fields: [first, ...fields], written }) => {
    return { index: type.fields.findIndex((field) => sameName(field.name, first, env.settings)), fields, written };
  });
  const kept = without(fieldItems(expression, type, env), inside, env);
  return env.binder.call(
    "named_struct",
    ...kept.flatMap((item) => [literal(item.name ?? "", STRING), item.expression]),
  );
}
