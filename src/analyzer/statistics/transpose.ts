import { analysisError } from "../../errors/query-error.js";
import { type Column, newColumn } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { isAtomic } from "../../types/cast-rules.js";
import { tightestCommonType } from "../../types/coercion.js";
import { type DataType, STRING } from "../../types/data-type.js";
import { comparator } from "../../types/ordering.js";
import { quoteType } from "../../types/type-names.js";
import type { Environment } from "../environment.js";
import { resolveItem } from "../expressions/expressions.js";
import { type Attribute, columnsOf, type Scope, scopeOf } from "../names/scope.js";
import { siteOf } from "../names/site.js";
import { castColumns } from "../plan-builder.js";

const MAX_VALUES = "spark.sql.transposeMaxValues";
const DEFAULT_MAX_VALUES = 500;

/** The values of the index column become the names of columns, so the rows are fetched during analysis. */
export function analyzeTranspose(node: NodeOfKind<"transpose">, input: Scope, env: Environment): Scope {
  if (input.attributes.length === 0) return scopeOf({ plan: { kind: "rows", columns: [], rows: [] }, columns: [] });
  const { column: index, identity } = indexOf(node, input, env);
  const others = columnsOf(input.attributes.filter((attribute) => attribute.identity !== identity));
  const type = sharedType(others, env);
  const most = Number(env.settings.overrides[MAX_VALUES] ?? DEFAULT_MAX_VALUES);
  const present: Plan = { kind: "filter", input: input.plan, condition: env.binder.call("isnotnull", index) };
  const first = {
    plan: { kind: "limit", input: present, offset: 0, count: most + 1 },
    columns: [index, index, ...others],
  } as const;
  const query = castColumns(first, [index.type, STRING, ...others.map(() => type)], env.binder);
  const found = env.attempt.loader.load(node, () => env.context.collect(query));
  if (found.length > most) {
    const detail = `Transposing takes at most ${most} rows, since each becomes a column. ${MAX_VALUES} sets that limit.`;
    throw analysisError("TRANSPOSE_EXCEED_ROW_LIMIT", detail, { maxValues: String(most), config: MAX_VALUES });
  }
  const compare = comparator(index.type);
  const sorted = found.toSorted(([a], [b]) => compare(a, b));
  const columns = [newColumn("key", STRING, false), ...sorted.map(([, name]) => newColumn(String(name), type, true))];
  const rows = others.map(({ display }, i) => [display, ...sorted.map((row) => row[i + 2])]);
  return scopeOf({ plan: { kind: "rows", columns, rows }, columns });
}

function indexOf({ index }: NodeOfKind<"transpose">, input: Scope, env: Environment): Attribute {
  const attribute = index.length === 0 ? input.attributes[0] : resolveItem(index[0], siteOf(input, env)).attribute;
  if (attribute && index.length <= 1 && isAtomic(attribute.column.type)) return attribute;
  const reason = "It must be one column of the input, of a type that is not nested or VOID.";
  throw analysisError("TRANSPOSE_INVALID_INDEX_COLUMN", `That index cannot name columns. ${reason}`, { reason });
}

function sharedType(columns: readonly Column[], { settings }: Environment): DataType {
  if (columns.length === 0) return STRING;
  return columns
    .map(({ type }) => type)
    .reduce((shared, next) => {
      const type = tightestCommonType(shared, next, settings.ansi);
      if (type) return type;
      const [dt1, dt2] = [quoteType(shared), quoteType(next)];
      const detail = `The columns that become rows need one type, and ${dt1} and ${dt2} have none in common.`;
      throw analysisError("TRANSPOSE_NO_LEAST_COMMON_TYPE", detail, { dt1, dt2 });
    });
}
