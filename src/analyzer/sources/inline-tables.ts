import { analysisError, isDataError, parseError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import { newColumn } from "../../plan/expression.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { someExpression } from "../../plan/traversal.js";
import { commonTypeWithoutStrings } from "../../types/coercion.js";
import type { Field } from "../../types/data-type.js";
import { quoteName } from "../../types/type-names.js";
import type { Environment } from "../environment.js";
import { resolveExpression } from "../expressions/expressions.js";
import { structOf } from "../expressions/nested-values.js";
import { generatorKind } from "../expressions/placement.js";
import { ONE_ROW, type Scope, scopeOf } from "../names/scope.js";
import { siteOf } from "../names/site.js";
import { analyzeLocalRows } from "./sources.js";

type Cells = readonly (readonly Expression[])[];

const CLOCK_FUNCTIONS = ["current_timestamp", "current_date", "current_time", "localtimestamp"];

export function analyzeValues(node: NodeOfKind<"values">, env: Environment): Scope {
  const { binder, settings } = env;
  const invalid = (reason: string, detail: string, parameters: Record<string, string>) => {
    // Spark evaluates VALUES of plain literals in its parser, so a mistake there is a parse error.
    const error = node.rows.every((row) => row.every(isLiteral)) ? parseError : analysisError;
    return error(`INVALID_INLINE_TABLE.${reason}`, detail, parameters);
  };
  const site = siteOf(ONE_ROW, env);
  const width = node.rows[0].length;
  const written = node.rows.map((row, index) => {
    if (row.length === width) return row.map((cell) => requireConstant(resolveExpression(cell, site), env));
    const parameters = { expectedNumCols: String(width), actualNumCols: String(row.length), rowIndex: String(index) };
    throw invalid("NUM_COLUMNS_MISMATCH", "The rows of VALUES differ in length.", parameters);
  });
  const fields = written[0].map((_, i) => {
    const name = `col${i + 1}`;
    const type = commonTypeWithoutStrings(
      written.map((row) => row[i].type),
      settings.ansi,
    );
    if (type) return { name, type, nullable: written.some((row) => row[i].nullable) };
    const detail = `The values of column ${i + 1} of VALUES have no common type.`;
    throw invalid("INCOMPATIBLE_TYPES_IN_INLINE_TABLE", detail, { colName: quoteName(name) });
  });
  const cells = written.map((row) => row.map((cell, i) => binder.cast(cell, fields[i].type)));
  if (cells.some((row) => row.some(readsClock))) return computedWhenRun(fields, cells, env);
  const evaluated = (cell: Expression) => {
    try {
      return binder.constant(cell);
    } catch (error) {
      if (!isDataError(error)) throw error;
      const sqlExpr = `"${cell.display}"`;
      throw invalid("FAILED_SQL_EXPRESSION_EVALUATION", `VALUES cannot compute ${sqlExpr}. ${error.detail}`, {
        sqlExpr,
      });
    }
  };
  return analyzeLocalRows({ fields, rows: cells.map((row) => row.map(evaluated)) });
}

function isLiteral(node: ExpressionNode): boolean {
  return node.kind === "literal" || (node.kind === "cast" && isLiteral(node.child));
}

function readsClock(cell: Expression): boolean {
  return someExpression(cell, (part) => part.kind === "call" && CLOCK_FUNCTIONS.includes(part.name));
}

function computedWhenRun(fields: readonly Field[], cells: Cells, { binder }: Environment): Scope {
  const columns = fields.map(({ name, type, nullable }) => newColumn(name, type, nullable));
  const rows = cells.map((row) =>
    structOf(
      row.map((cell, i) => [fields[i].name, cell]),
      binder,
    ),
  );
  const array = binder.call("array", ...rows);
  return scopeOf({ columns, plan: { kind: "generate", input: ONE_ROW.plan, array, columns, outer: false } });
}

function requireConstant(cell: Expression, { binder }: Environment): Expression {
  if (cell.kind === "literal" || (binder.isConstant(cell, "replaced", "late") && generatorKind(cell) === undefined))
    return cell;
  const expr = `"${cell.display}"`;
  if (someExpression(cell, ({ kind }) => kind === "subquery")) {
    const condition = "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.SCALAR_SUBQUERY_IN_VALUES";
    throw analysisError(condition, "VALUES cannot hold a subquery.");
  }
  const detail = `VALUES takes constants, which ${expr} is not.`;
  throw analysisError("INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE", detail, { expr });
}
