import { analysisError } from "../../../errors/query-error.js";
import { createBinder } from "../../../evaluator/binder.js";
import { literal } from "../../../functions/literal.js";
import type { Column, Expression } from "../../../plan/expression.js";
import { usedColumns } from "../../../plan/references.js";
import { BOOLEAN } from "../../../types/data-type.js";
import { isEnabled } from "../../../types/settings.js";
import { quoteName } from "../../../types/type-names.js";
import type { ConnectorContext } from "../../context.js";
import { GENERATION, noteOf } from "../table/field-notes.js";
import { CONSTRAINT_PREFIX } from "../table/properties.js";
import type { TableState } from "../table/table-state.js";
import { resolveText } from "../write/completion.js";
import { checkConstraints } from "../write/constraints.js";
import type { Operation, OptimisticTransaction } from "../write/transaction.js";
import { aggregateOver } from "./aggregation.js";
import { columnsFor } from "./columns.js";

async function resolveConstraint(
  name: string,
  expr: string,
  columns: readonly Column[],
  context: ConnectorContext,
): Promise<Expression> {
  const condition = await resolveText(expr, columns, context);
  if (condition.type.kind === "boolean") return condition;
  throw analysisError("DELTA_NON_BOOLEAN_CHECK_CONSTRAINT", `The constraint ${name} is not a condition: ${expr}.`, {
    name,
    expr,
  });
}

/** Fails unless each constraint among a new table's properties is a condition on its columns. */
export async function checkConstraintsOf(
  table: TableState,
  columns: readonly Column[],
  context: ConnectorContext,
): Promise<void> {
  for (const [name, text] of checkConstraints(table)) await resolveConstraint(name, text, columns, context);
}

export async function addConstraint(
  transaction: OptimisticTransaction,
  name: string,
  expr: string,
  tableName: string,
): Promise<Operation> {
  const { metadata, schema } = transaction.table;
  const key = CONSTRAINT_PREFIX + name.toLowerCase();
  const oldConstraint = metadata.configuration[key];
  if (oldConstraint !== undefined) {
    const detail = `There is a constraint ${name} already: ${oldConstraint}.`;
    throw analysisError("DELTA_CONSTRAINT_ALREADY_EXISTS", detail, { constraintName: name, oldConstraint });
  }
  const columns = columnsFor(schema);
  const { context } = transaction.log;
  const { call } = createBinder(context.settings);
  const holds = call("<=>", await resolveConstraint(name, expr, columns, context), literal(true, BOOLEAN));
  const count = await aggregateOver(transaction, columns, "count_if", call("not", holds));
  if (count !== 0n) {
    const parameters = { numRows: String(count), tableName, checkConstraint: expr };
    throw analysisError(
      "DELTA_NEW_CHECK_CONSTRAINT_VIOLATION",
      `${count} rows in ${tableName} violate the new CHECK constraint (${expr}).`,
      parameters,
    );
  }
  transaction.updateMetadata({ ...metadata, configuration: { ...metadata.configuration, [key]: expr } });
  return { name: "ADD CONSTRAINT", parameters: { name, expr } };
}

export function dropConstraint(
  transaction: OptimisticTransaction,
  name: string,
  ifExists: boolean,
  tableName: string,
): Operation {
  const { metadata } = transaction.table;
  const { [CONSTRAINT_PREFIX + name.toLowerCase()]: expr, ...configuration } = metadata.configuration;
  const config = "spark.databricks.delta.constraints.assumesDropIfExists.enabled";
  if (expr === undefined && !ifExists && !isEnabled(transaction.log.context.settings, config)) {
    const parameters = { constraintName: name, tableName, config, confValue: "true" };
    throw analysisError("DELTA_CONSTRAINT_DOES_NOT_EXIST", `${tableName} has no constraint ${name}.`, parameters);
  }
  transaction.updateMetadata({ ...metadata, configuration });
  return { name: "DROP CONSTRAINT", parameters: { name, expr, existed: String(expr !== undefined) } };
}

/** Fails if a constraint or a generated column uses a column that is to be renamed, dropped or given another type. */
export async function requireUnused({ table, log }: OptimisticTransaction, path: readonly string[]): Promise<void> {
  const columns = columnsFor(table.schema);
  const mentions = (text: string) => path.every((name) => text.toLowerCase().includes(name.toLowerCase()));
  const users = async (named: readonly (readonly [string, string])[]) => {
    const found: string[] = [];
    for (const [name, text] of named.filter(([, each]) => mentions(each))) {
      const used = [...usedColumns(await resolveText(text, columns, log.context)).values()];
      if (used.some(({ display }) => display.toLowerCase() === path[0].toLowerCase())) found.push(`${name} -> ${text}`);
    }
    return found.join("\n");
  };
  const columnName = path.join(".");
  const constraints = await users(checkConstraints(table));
  if (constraints)
    throw analysisError(
      "DELTA_CONSTRAINT_DEPENDENT_COLUMN_CHANGE",
      `Constraints use ${quoteName(path)}:\n${constraints}`,
      { columnName, constraints },
    );
  const generatedColumns = await users(table.schema.map((field) => [field.name, noteOf(field, GENERATION) ?? ""]));
  if (!generatedColumns) return;
  const detail = `Generated columns use ${quoteName(path)}:\n${generatedColumns}`;
  throw analysisError("DELTA_GENERATED_COLUMNS_DEPENDENT_COLUMN_CHANGE", detail, { columnName, generatedColumns });
}
