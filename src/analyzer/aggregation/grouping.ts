import { analysisError, type QueryError } from "../../errors/query-error.js";
import { holdsMap } from "../../functions/collections/sorted-maps.js";
import type { Binder } from "../../functions/definition.js";
import { literal } from "../../functions/literal.js";
import {
  type AggregateCall,
  type Column,
  columnFor,
  type Expression,
  newColumn,
  type Subquery,
} from "../../plan/expression.js";
import { fingerprint } from "../../plan/fingerprint.js";
import type { Aggregate, Definition } from "../../plan/plan.js";
import { definedColumns, outerColumns, usedColumns } from "../../plan/references.js";
import { rewriteExpressions } from "../../plan/rewriting.js";
import { mapChildren } from "../../plan/traversal.js";
import { containsType, LONG } from "../../types/data-type.js";
import { quoteType } from "../../types/type-names.js";
import { misplaced } from "../expressions/expressions.js";
import { asNullableAttribute, type Scope } from "../names/scope.js";
import { partitionCount } from "../operators/partitions.js";
import { checkPythonPlacement } from "../python/aggregates.js";
import { hasAggregate, hasWindow } from "./aggregate-calls.js";

const MOST_SET_KEYS = 64;

/** Handles a column of the input that is neither a key nor inside an aggregate, usually by throwing. */
export type Ungrouped = (column: Column, subquery?: Subquery) => Expression;

interface GroupingKeys {
  readonly keys: readonly Expression[];
  readonly sets?: readonly (readonly Expression[])[];
  readonly binder: Binder;
}

/** An aggregation under construction. The clauses above it add the aggregates they use as they are analysed. */
export class Grouping {
  readonly plan: Aggregate;
  /** The input as the clauses above see it: a key that some grouping set leaves out may be NULL. */
  readonly input: Scope;
  private readonly aggregates: Definition<AggregateCall>[] = [];
  private readonly columns = new Map<string, Column>();
  private readonly inputIds: ReadonlySet<number>;

  constructor(input: Scope, by?: GroupingKeys) {
    const sets = by?.sets;
    const keys: Definition[] = [];
    const printsOfSets = sets?.map((set) => new Set(set.map((key) => fingerprint(key)))) ?? [];
    const isLeftOutOfASet = (key: Expression) => printsOfSets.some((prints) => !prints.has(fingerprint(key)));
    const optionalKeys: Definition[] = [];
    const indexOf = (expression: Expression): number => {
      const known = this.columns.get(fingerprint(expression));
      if (known) return keys.findIndex(({ column }) => column === known);
      checkKey(expression);
      const column = newColumn(expression.display, expression.type, expression.nullable || isLeftOutOfASet(expression));
      this.columns.set(fingerprint(expression), column);
      const key = by && holdsMap(expression.type) ? by.binder.call("with_sorted_maps", expression) : expression;
      if (isLeftOutOfASet(expression)) optionalKeys.push({ column, expression });
      return keys.push({ column, expression: key }) - 1;
    };
    by?.keys.forEach(indexOf);
    const members = sets?.map((set) => [...new Set(set.map(indexOf))]);
    if (members && keys.length > MOST_SET_KEYS) {
      const detail = `Grouping sets can have at most ${MOST_SET_KEYS} keys.`;
      throw analysisError("GROUPING_SIZE_LIMIT_EXCEEDED", detail, { maxSize: String(MOST_SET_KEYS) });
    }
    const id = newColumn("grouping_id()", LONG, false);
    this.plan = {
      kind: "aggregate",
      input: input.plan,
      keys,
      aggregates: this.aggregates,
      sets: members && { members, id },
    };
    this.inputIds = new Set([...input.attributes, ...input.hidden].map(({ column }) => column.id));
    this.input = sets ? withNullableKeys(input, optionalKeys) : input;
  }

  /** Puts the aggregation's own columns in place of keys and aggregates. */
  rewrite(expression: Expression, ungrouped: Ungrouped = this.reject): Expression {
    const visit = (part: Expression): Expression => {
      // A literal inside a call stays one, since the function may need a constant there.
      if (part.kind === "literal" && part !== expression) return part;
      if (part.kind === "aggregate") return this.add(part);
      const key = this.plan.keys.length > 0 ? this.columns.get(fingerprint(part)) : undefined;
      if (key) return { ...key, display: part.display, metadata: part.kind === "column" ? part.metadata : undefined };
      if (part.kind === "column" && part.id === this.input.partitions?.id.id) return literal(0, part.type);
      if (part.kind === "column") return this.inputIds.has(part.id) ? ungrouped(part) : part;
      return mapChildren(part.kind === "subquery" ? this.correlate(part, ungrouped) : part, visit);
    };
    return visit(expression);
  }

  /** HAVING and ORDER BY may use a selected key inside an aggregate, where it stands for the key's expression. */
  readonly overInput = (part: Expression): Expression =>
    this.plan.keys.find(({ column }) => part.kind === "column" && column.id === part.id)?.expression ??
    mapChildren(part, this.overInput);

  add(written: AggregateCall): Column {
    const call = mapChildren(written, this.overInput);
    const print = fingerprint(call);
    let column = this.columns.get(print);
    if (!column) {
      column = columnFor(call);
      this.columns.set(print, column);
      this.aggregates.push({ column, expression: { ...call, partitions: partitionCount(this.input) } });
      checkPythonPlacement(this.aggregates);
    }
    return { ...column, display: call.display };
  }

  /** Whether this is one of the aggregation's own columns. */
  defines({ id }: Column): boolean {
    return definedColumns(this.plan).some((column) => column.id === id);
  }

  isKey({ id }: Column): boolean {
    return this.plan.keys.some(({ column }) => column.id === id);
  }

  /** The keys that are plain columns, which a sort or filter may name even if they were not selected. */
  keyScope(): Scope {
    const attributes = [...this.input.attributes, ...this.input.hidden].flatMap((attribute) => {
      const key = this.columns.get(fingerprint(attribute.column));
      return key ? [{ ...attribute, column: { ...key, display: attribute.column.display } }] : [];
    });
    return { plan: this.plan, attributes, hidden: [], inputs: [this.input] };
  }

  private correlate(subquery: Subquery, ungrouped: Ungrouped): Subquery {
    const used = outerColumns(subquery.query.plan).filter(({ id }) => this.inputIds.has(id));
    if (used.length === 0) return subquery;
    const keyFor = (column: Column) => this.columns.get(fingerprint(column)) ?? ungrouped(column, subquery);
    const replacements = new Map(used.map((column) => [column.id, keyFor(column)]));
    const replace = (part: Expression): Expression =>
      part.kind === "column" ? (replacements.get(part.id) ?? part) : mapChildren(part, replace);
    return { ...subquery, query: rewriteExpressions(subquery.query, replace) };
  }

  readonly reject: Ungrouped = (column, subquery) => {
    if (subquery?.test === "scalar") throw ungroupedSubquery(subquery);
    if (this.plan.keys.length === 0) {
      throw analysisError("MISSING_GROUP_BY", `"${column.display}" stands beside aggregates, so it needs a GROUP BY.`);
    }
    const [expression, expressionAnyValue] = [`"${column.display}"`, `"any_value(${column.display})"`];
    const detail = `${expression} is neither a key of GROUP BY nor inside an aggregate. If any value will do, use ${expressionAnyValue}.`;
    throw analysisError("MISSING_AGGREGATION", detail, { expression, expressionAnyValue });
  };
}

export function ungroupedSubquery({ display }: Expression): QueryError {
  const sqlExpr = `"${display}"`;
  const detail = `${sqlExpr} uses columns that are neither keys of GROUP BY nor inside an aggregate.`;
  return analysisError("SCALAR_SUBQUERY_IS_IN_GROUP_BY_OR_AGGREGATE_FUNCTION", detail, { sqlExpr });
}

function checkKey(key: Expression): void {
  const sqlExpr = `"${key.display}"`;
  if (hasAggregate(key)) {
    throw analysisError("GROUP_BY_AGGREGATE", `GROUP BY cannot hold an aggregate: ${sqlExpr}.`, {
      sqlExpr: key.display,
    });
  }
  if (hasWindow(key)) throw misplaced(key.display);
  if (!containsType(key.type, ({ kind }) => kind === "variant")) return;
  const dataType = quoteType(key.type);
  const detail = `Rows cannot be grouped by ${sqlExpr}, which is ${dataType}.`;
  throw analysisError("GROUP_EXPRESSION_TYPE_IS_NOT_ORDERABLE", detail, { sqlExpr, dataType });
}

function withNullableKeys(input: Scope, keys: readonly Definition[]): Scope {
  const used = new Map<number, Column>();
  for (const { expression } of keys) usedColumns(expression, used);
  const attributes = input.attributes.map((own) => (used.has(own.column.id) ? asNullableAttribute(own) : own));
  return { ...input, attributes };
}
