import { fullName } from "../../../catalog/entries.js";
import { analysisError, unsupportedOperationError } from "../../../errors/query-error.js";
import type { ExpressionNode } from "../../../plan/expression-node.js";
import type { RelationNode } from "../../../plan/relation-node.js";
import type { RowAction, RowChange } from "../../../plan/row-change.js";
import { quoteName } from "../../../types/type-names.js";
import type { Run } from "../../name-lookup.js";
import { isDefault } from "../defaults.js";

/** Tables of plain files allow no UPDATE, DELETE or MERGE in Spark either. It reports unknown names first. */
export async function rejectRowChange(change: RowChange, { session, signal }: Run, isPath = false): Promise<never> {
  const { name, operation } = change;
  const inPlugin = isPath ? undefined : session.catalog.pluginTable(name);
  if (inPlugin) await session.analyze(change.inScope(change.target), signal);
  const tableName = quoteName(isPath ? name : (inPlugin ?? fullName(session.catalog.target(name))));
  for (const query of partsAsQueries(change)) await session.analyze(change.inScope(query), signal);
  const detail = `${tableName} is neither a Delta table nor an Iceberg table that can be written, and allows no ${operation}.`;
  const error = operation === "DELETE" ? analysisError : unsupportedOperationError;
  throw error("UNSUPPORTED_FEATURE.TABLE_OPERATION", detail, { tableName, operation });
}

/** Each expression of the statement, selected from the rows whose columns it may use. */
function partsAsQueries({ target, source, actions, evolvesSchema }: RowChange): RelationNode[] {
  const inputs: Record<RowAction["rows"], RelationNode> = {
    matched: source ? { kind: "join", type: "inner", left: target, right: source.relation, lateral: false } : target,
    notMatched: source?.relation ?? target,
    notMatchedBySource: target,
  };
  const selecting = (input: RelationNode, items: readonly ExpressionNode[]): RelationNode[] =>
    items.length > 0 ? [{ kind: "select", input, items }] : [];
  const clauses = actions.flatMap(({ rows, condition, assignments }) => {
    const listed = assignments === "*" ? [] : assignments;
    const columns = listed.map(({ column }): ExpressionNode => ({ kind: "attribute", path: column }));
    const values = listed.map(({ value }) => value).filter((value) => !isDefault(value));
    return [
      ...selecting(inputs[rows], [...(condition ? [condition] : []), ...values]),
      ...selecting(target, evolvesSchema ? [] : columns),
    ];
  });
  return [...selecting(inputs.matched, source ? [source.on] : []), ...clauses];
}
