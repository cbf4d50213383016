import {
  analysisError,
  arithmeticError,
  type QueryError,
  unsupportedOperationError,
} from "../../../errors/query-error.js";
import { quoteIfNeeded, quoteName, quoteType } from "../../../types/type-names.js";
import type { RowChangeFault } from "../../row-level.js";
import { FOLLOWS_ANSI } from "./conversion.js";

const NEEDS_CONDITION = {
  matched: "DELTA_NON_LAST_MATCHED_CLAUSE_OMIT_CONDITION",
  notMatched: "DELTA_NON_LAST_NOT_MATCHED_CLAUSE_OMIT_CONDITION",
  notMatchedBySource: "DELTA_NON_LAST_NOT_MATCHED_BY_SOURCE_CLAUSE_OMIT_CONDITION",
} as const;

const MERGE_MANUAL = "https://docs.delta.io/latest/delta-update.html#upsert-into-a-table-using-merge";

export function errorFor(fault: RowChangeFault): QueryError {
  switch (fault.kind) {
    case "unresolved": {
      const clause = `${fault.action?.toUpperCase() ?? "search"} ${fault.isCondition ? "condition" : "clause"}`;
      const sqlExpr = fault.cause.parameters.objectName.replace(/`(\w+)`/g, "$1");
      const cols = fault.candidates.map((path) => path.map(quoteIfNeeded).join(".")).join(", ");
      const detail = `${sqlExpr} in the ${clause} is none of the columns ${cols}.`;
      return analysisError("DELTA_MERGE_UNRESOLVED_EXPRESSION", detail, { sqlExpr, clause, cols });
    }
    case "unreachableClause":
      return analysisError(
        NEEDS_CONDITION[fault.rows],
        "Of the clauses of one kind, each but the last needs a condition.",
      );
    case "assignedTwice": {
      const columnList = `[${fault.columns.map((path) => quoteName(path.join("."))).join(", ")}]`;
      return fault.action === "insert"
        ? analysisError("DELTA_DUPLICATE_COLUMNS_ON_INSERT", `INSERT names a column twice: ${columnList}.`)
        : analysisError("DELTA_CONFLICT_SET_COLUMN", `SET gives a column two values: ${columnList}.`, { columnList });
    }
    case "nestedInsert": {
      const parameters = { operation: "INSERT clause of MERGE operation", fieldName: quoteName(fault.column) };
      const detail = `INSERT takes whole columns, and ${parameters.fieldName} is a field.`;
      return analysisError("DELTA_UNSUPPORTED_NESTED_FIELD_IN_OPERATION", detail, parameters);
    }
    case "notStruct": {
      const detail = `Only the fields of a struct can be set, and ${quoteName(fault.column)} is ${quoteType(fault.type)}.`;
      return analysisError("DELTA_UNSUPPORTED_NESTED_FIELD_IN_UPDATE", detail, { optionalPrefixMessage: "" });
    }
    case "overflow":
      return overflowError(fault.cause);
    case "multipleMatches":
      return unsupportedOperationError(
        "DELTA_MULTIPLE_SOURCE_ROW_MATCHING_TARGET_ROW_IN_MERGE",
        "Several rows of the source match one row of the table, so it is not clear how to change it. Remove the source's duplicates first.",
        { usageReference: MERGE_MANUAL },
      );
  }
}

function overflowError({ detail, parameters }: QueryError): QueryError {
  return arithmeticError("DELTA_CAST_OVERFLOW_IN_TABLE_WRITE", detail, {
    ...parameters,
    storeAssignmentPolicyFlag: "spark.sql.storeAssignmentPolicy",
    updateAndMergeCastingFollowsAnsiEnabledFlag: FOLLOWS_ANSI,
    ansiEnabledFlag: "spark.sql.ansi.enabled",
  });
}
