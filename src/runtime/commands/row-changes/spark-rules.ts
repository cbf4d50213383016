// How Spark itself analyses UPDATE, DELETE and MERGE, for a table format that has no rules of its own.
import { hasAggregate } from "../../../analyzer/aggregation/aggregate-calls.js";
import { checkCondition, requireDeterministic } from "../../../analyzer/expressions/placement.js";
import { assigned } from "../../../catalog/store-assignment.js";
import type { ResolvedRowChange, RowChangeFault, RowChangeRules } from "../../../connectors/row-level.js";
import { analysisError, parseError, type QueryError, runtimeError } from "../../../errors/query-error.js";
import { NEEDS_CONDITION } from "../../../parser/statements/row-changes.js";
import type { Expression } from "../../../plan/expression.js";
import { isDeterministic } from "../../../plan/fingerprint.js";
import { subqueriesIn } from "../../../plan/references.js";
import { asNullable } from "../../../types/data-type.js";

export const SPARK_RULES: RowChangeRules = {
  convert: (value, column, binder) =>
    assigned(value, { ...column, type: asNullable(column.type) }, { table: [""], matching: "name", binder }),
  check,
  errorFor,
};

function check({ source, actions, schema }: ResolvedRowChange): void {
  if (source) checkMergeCondition(source.on, "SEARCH");
  for (const { action, condition, assigned: places } of actions) {
    if (condition && source) checkMergeCondition(condition, action.toUpperCase());
    if (condition && !source && condition.type.kind !== "null")
      checkCondition(requireDeterministic(condition), "WHERE");
    const omitted = action === "insert" && schema.find(({ nullable }, i) => !nullable && !places.has(i));
    if (omitted) throw invalidAssignments(`${omitted.name} is NOT NULL, and is given no value.`);
  }
}

function checkMergeCondition(condition: Expression, condName: string): void {
  const cond = `"${condition.display}"`;
  const forbid = (reason: string, what: string) =>
    analysisError(
      `UNSUPPORTED_MERGE_CONDITION.${reason}`,
      `The ${condName} condition of a MERGE cannot hold ${what}, as ${cond} does.`,
      { cond, condName },
    );
  if (!isDeterministic(condition)) throw forbid("NON_DETERMINISTIC", "a random value");
  if (subqueriesIn(condition).length > 0) throw forbid("SUBQUERY", "a subquery");
  if (hasAggregate(condition)) throw forbid("AGGREGATE", "an aggregate");
}

function invalidAssignments(reason: string): QueryError {
  return analysisError("DATATYPE_MISMATCH.INVALID_ROW_LEVEL_OPERATION_ASSIGNMENTS", reason, {
    sqlExpr: "the assignments",
    errors: `\n- ${reason}`,
  });
}

function errorFor(fault: RowChangeFault): QueryError {
  switch (fault.kind) {
    case "unresolved":
    case "overflow":
      return fault.cause;
    case "unreachableClause":
      return parseError(
        NEEDS_CONDITION[fault.rows],
        "Of the clauses of one kind, each but the last needs a condition.",
      );
    case "assignedTwice":
      return invalidAssignments(`${fault.columns[0].join(".")} is given more than one value.`);
    case "nestedInsert":
      return invalidAssignments(`INSERT takes whole columns, and ${fault.column.join(".")} is a field.`);
    case "notStruct":
      return invalidAssignments(`Only the fields of a struct can be set, and ${fault.column.join(".")} is none.`);
    case "multipleMatches":
      return runtimeError(
        "MERGE_CARDINALITY_VIOLATION",
        "Several rows of the source match one row of the table. Remove the source's duplicates first.",
      );
  }
}
