import { assigned } from "../../catalog/store-assignment.js";
import { analysisError, QueryError } from "../../errors/query-error.js";
import { createBinder } from "../../evaluator/binder.js";
import { withoutLengths } from "../../functions/cast/cast-to.js";
import { literal } from "../../functions/literal.js";
import { parseExpression } from "../../parser/index.js";
import type { ColumnDefinition } from "../../plan/command-parts.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import { isDeterministic } from "../../plan/fingerprint.js";
import type { Relation } from "../../plan/plan.js";
import { allOperators } from "../../plan/references.js";
import type { RelationNode } from "../../plan/relation-node.js";
import { expressionsOf } from "../../plan/traversal.js";
import { canAnsiCast, canStoreAssign } from "../../types/cast-rules.js";
import { type DataType, isNested } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import { analyzeIn } from "../analysis-context.js";
import type { Run, Scope } from "../name-lookup.js";
import { hasSubquery, selecting, singleRow } from "./constants.js";
import { originOf } from "./stored-sql.js";

/** The value that a column takes when it is given none. */
export function defaultOf({ type, default: text }: ColumnDefinition, settings: Settings): ExpressionNode {
  if (text === undefined) return { kind: "literal", type: withoutLengths(type), value: null };
  return { kind: "cast", child: parseExpression(text, { settings }), type: withoutLengths(type) };
}

type ValueAt = (index: number) => ExpressionNode | undefined;

/** Analyses a query in whose outermost VALUES or SELECT list DEFAULT may stand for a value, unless it names a column. */
export async function analyzeWithDefaults(
  query: RelationNode,
  valueAt: ValueAt,
  run: Run,
  scope: Scope = {},
): Promise<Relation> {
  for (const evenOverColumns of [false, true]) {
    try {
      return await analyzeIn(filled(query, valueAt, evenOverColumns), run, scope);
    } catch (error) {
      if (!namesDefault(error)) throw error;
    }
  }
  throw misplacedDefault();
}

export function namesDefault(error: unknown): boolean {
  return isUnresolved(error) && error.parameters.objectName.toUpperCase() === "`DEFAULT`";
}

export function misplacedDefault(): QueryError {
  return analysisError(
    "DEFAULT_PLACEMENT_INVALID",
    "DEFAULT stands for a whole value, and cannot be part of an expression.",
  );
}

function filled(query: RelationNode, valueAt: ValueAt, evenOverColumns: boolean): RelationNode {
  const fill = (node: ExpressionNode, i: number): ExpressionNode =>
    node.kind === "alias" ? { ...node, child: fill(node.child, i) } : (isDefault(node) && valueAt(i)) || node;
  switch (query.kind) {
    case "values":
      return { ...query, rows: query.rows.map((row) => row.map(fill)) };
    case "select":
      return evenOverColumns || query.input.kind === "oneRow" ? { ...query, items: query.items.map(fill) } : query;
    case "alias":
    case "with":
    case "sort":
    case "limit":
    case "offset":
      return { ...query, input: filled(query.input, valueAt, evenOverColumns) };
    default:
      return query;
  }
}

export function isDefault(node: ExpressionNode): boolean {
  const isQuoted = node.span?.text[node.span.start] === "`";
  return node.kind === "attribute" && node.path.length === 1 && node.path[0].toUpperCase() === "DEFAULT" && !isQuoted;
}

function isUnresolved(error: unknown): error is QueryError {
  return error instanceof QueryError && error.condition.startsWith("UNRESOLVED_COLUMN");
}

export function invalidDefault(
  reason: string,
  why: string,
  parameters: Record<"statement" | "colName" | "defaultValue", string>,
) {
  return analysisError(`INVALID_DEFAULT_VALUE.${reason}`, `The default of ${parameters.colName} ${why}.`, parameters);
}

/** Fails unless the column's default, if it has one, is a constant that it can store. */
export async function checkDefault(column: ColumnDefinition, statement: string, run: Run): Promise<void> {
  if (column.default === undefined) return;
  const { settings } = run.session;
  const parameters = { statement, colName: quoteName(column.name), defaultValue: column.default };
  const notConstant = () => invalidDefault("NOT_CONSTANT", "is not a constant", parameters);
  const query = selecting([parseExpression(column.default, { settings })]);
  const relation = await analyzeIn(query, run, { origin: originOf(run.session, []) }).catch((error) => {
    throw isUnresolved(error) ? notConstant() : error;
  });
  if (hasSubquery(relation)) throw invalidDefault("SUBQUERY_EXPRESSION", "cannot have a subquery", parameters);
  const types = { expectedType: quoteType(column.type), actualType: quoteType(relation.columns[0].type) };
  const misfit = () =>
    invalidDefault("DATA_TYPE", `is ${types.actualType}, not ${types.expectedType}`, { ...parameters, ...types });
  const type = withoutLengths(column.type);
  if (!canBeDefault(relation.columns[0].type, type)) throw misfit();
  if (![...allOperators(relation.plan)].flatMap(expressionsOf).every(isDeterministic)) {
    throw invalidDefault("NON_DETERMINISTIC", "may differ from row to row", parameters);
  }
  const binder = createBinder(settings);
  const [value] = await singleRow(relation, run);
  const converted = binder.constant(binder.cast(value, type, "try"));
  if (converted === null && value.value !== null) throw misfit();
  binder.constant(assigned(literal(converted, type), column, { table: [], matching: "position", binder }));
}

/** A default may need a cast that an insert would not make, as long as its one value survives it. */
function canBeDefault(from: DataType, to: DataType): boolean {
  const isPlain = (type: DataType) => !isNested(type) && type.kind !== "boolean";
  return canStoreAssign(from, to) || (isPlain(from) && isPlain(to) && canAnsiCast(from, to));
}
