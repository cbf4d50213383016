import { type Environment, rootEnvironment } from "../../../analyzer/environment.js";
import { requireBoolean, requireScalar } from "../../../analyzer/expressions/placement.js";
import { Loader } from "../../../analyzer/loader.js";
import { asNullableAttribute, attributeOf, ONE_ROW, relationOf, type Scope } from "../../../analyzer/names/scope.js";
import { pairOf } from "../../../analyzer/operators/joins.js";
import { analyzeAlias } from "../../../analyzer/projection/column-edits.js";
import { analyzeRelation } from "../../../analyzer/relations.js";
import { withCommonTables } from "../../../analyzer/subqueries/common-tables.js";
import { asCondition } from "../../../analyzer/subqueries/membership.js";
import { definitionOfField } from "../../../catalog/columns.js";
import type { Name } from "../../../catalog/entries.js";
import type { TableProvider } from "../../../connectors/connector.js";
import type { ResolvedRowChange, RowChangeRules } from "../../../connectors/row-level.js";
import { type Column, type Expression, newColumn } from "../../../plan/expression.js";
import type { RelationNode } from "../../../plan/relation-node.js";
import type { RowChange } from "../../../plan/row-change.js";
import { BOOLEAN } from "../../../types/data-type.js";
import { analysisContext } from "../../analysis-context.js";
import type { Run } from "../../name-lookup.js";
import { alignAction } from "./assignments.js";
import { ClauseResolver } from "./clauses.js";
import { incomingFields } from "./evolution.js";

interface OpenTarget {
  readonly table: TableProvider;
  readonly qualifier: Name;
  readonly rules: RowChangeRules;
}

/** Resolves a statement's names and types, and gives each of its actions a value for every column. */
export function analyzeRowChange(
  change: RowChange,
  { table, qualifier, rules }: OpenTarget,
  { session, signal }: Run,
): Promise<ResolvedRowChange> {
  const hiding = change.actions.find(({ rows, condition }, i) => !condition && change.actions[i + 1]?.rows === rows);
  if (hiding) throw rules.errorFor({ kind: "unreachableClause", rows: hiding.rows });
  const context = analysisContext(session, signal);
  const columns = table.schema.map(({ name, type, metadata }) => newColumn(name, type, true, metadata));
  const declared = table.declared ?? table.schema.map(definitionOfField);
  const withClauses = change.inScope({ kind: "oneRow" });
  const loader = new Loader();
  return loader.untilLoaded(() => {
    const env = inside(withClauses, rootEnvironment({ loader, observations: [] }, context));
    const target = targetScope(change.target, columns, qualifier, env);
    const source = change.source && paddable(analyzeRelation(change.source.relation, env));
    const both = source ? pairOf(target, source) : target;
    const resolver = new ClauseResolver({ target, source, both }, declared, rules, env);
    const on = change.source && resolver.searchCondition(change.source.on);
    const clauses = change.actions.map((action) => resolver.clause(action));
    const schema =
      source && rules.evolve ? rules.evolve(incomingFields(relationOf(source).columns, clauses, env)) : table.schema;
    const actions = clauses.map((clause) => alignAction(clause, { columns, schema, rules, resolver }, env.binder));
    const resolved = {
      operation: change.operation,
      target: columns,
      schema,
      source: source && on && { relation: relationOf(source), on },
      actions,
    };
    rules.check(resolved);
    for (const { values } of actions) values.forEach(requireScalar);
    const checked = (condition: Expression) =>
      asCondition(
        requireBoolean(requireScalar(condition.type.kind === "null" ? env.binder.cast(condition, BOOLEAN) : condition)),
      );
    return {
      ...resolved,
      source: resolved.source && { ...resolved.source, on: checked(resolved.source.on) },
      actions: actions.map((action) => ({ ...action, condition: action.condition && checked(action.condition) })),
    };
  });
}

function inside(node: RelationNode, env: Environment): Environment {
  return node.kind === "with" ? inside(node.input, withCommonTables(node, env)) : env;
}

/** The target's names. Its plan is chosen later, once it is known which files can hold a match. */
function targetScope(node: RelationNode, columns: readonly Column[], qualifier: Name, env: Environment): Scope {
  const input = node.kind === "alias" ? targetScope(node.input, columns, qualifier, env) : undefined;
  const scope =
    node.kind === "alias" && input
      ? { ...analyzeAlias(node, input), inputs: [input] }
      : { ...ONE_ROW, attributes: columns.map((column) => attributeOf(column, qualifier)) };
  if (node.planId !== undefined) env.context.noteDataFrame?.(node.planId, scope);
  return { ...scope, planId: node.planId };
}

/** An outer join pads the source's rows with NULLs. Only its visible columns are held. */
function paddable(source: Scope): Scope {
  return { ...source, attributes: source.attributes.map(asNullableAttribute), hidden: [] };
}
