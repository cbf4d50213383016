import type { Condition, ExceptionClass } from "../../../errors/query-error.js";
import { createBinder } from "../../../evaluator/binder.js";
import { PLACEHOLDER } from "../../../functions/cast/violations.js";
import type { Binder } from "../../../functions/definition.js";
import { literal } from "../../../functions/literal.js";
import { parseDataType } from "../../../parser/data-type-parser.js";
import { parseExpression } from "../../../parser/index.js";
import { type Column, columnFor, type Expression } from "../../../plan/expression.js";
import type { ExpressionNode } from "../../../plan/expression-node.js";
import type { Relation } from "../../../plan/plan.js";
import { usedColumns } from "../../../plan/references.js";
import { BOOLEAN, type Field, INTEGER, STRING } from "../../../types/data-type.js";
import { ignoresLengths } from "../../../types/settings.js";
import { typeToJson } from "../../../types/type-json.js";
import { quoteIfNeeded, quoteName } from "../../../types/type-names.js";
import type { ConnectorContext } from "../../context.js";
import { DECLARED_TYPE, GENERATION, INVARIANT, noteOf } from "../table/field-notes.js";
import { CONSTRAINT_PREFIX } from "../table/properties.js";
import type { TableState } from "../table/table-state.js";

/** An error for a row to raise. The row's values take the place of `PLACEHOLDER` in its texts. */
export interface Violation {
  readonly exceptionClass?: ExceptionClass;
  readonly condition: Condition;
  readonly detail: string;
  readonly parameters: Readonly<Record<string, string>>;
}

/** A condition that must be true of every row. */
export interface RowCheck {
  readonly node: ExpressionNode;
  readonly violation: Violation;
}

/** The texts of a table's CHECK constraints, by name. */
export function checkConstraints({ metadata }: TableState): [name: string, text: string][] {
  return Object.entries(metadata.configuration).flatMap(([key, text]) =>
    key.toLowerCase().startsWith(CONSTRAINT_PREFIX) ? [[key.slice(CONSTRAINT_PREFIX.length), text]] : [],
  );
}

/** The table's own checks. Generated columns that `filled` lists have just been computed, and need none. */
function tableChecks(table: TableState, filled: ReadonlySet<number>, { settings }: ConnectorContext): RowCheck[] {
  const ofFields = table.schema.flatMap((field, i): [string, string][] => {
    const [generation, invariant] = [filled.has(i) ? undefined : noteOf(field, GENERATION), noteOf(field, INVARIANT)];
    if (generation) return [["Generated Column", `${quoteName(field.name)} <=> (${generation})`]];
    return invariant ? [["EXPRESSION", JSON.parse(invariant).expression.expression]] : [];
  });
  return [...checkConstraints(table), ...ofFields].map(([constraintName, expression]) => ({
    node: parseExpression(expression, { settings }),
    violation: {
      condition: "DELTA_VIOLATE_CONSTRAINT_WITH_VALUES",
      detail: `CHECK constraint ${constraintName} (${expression}) violated by row with values:\n${PLACEHOLDER}`,
      parameters: { constraintName, expression: `(${expression})`, values: PLACEHOLDER },
    },
  }));
}

/** The same rows, which fail as they are computed if one breaks a constraint. They have the table's columns first. */
export async function checkedRows(
  rows: Relation & { readonly filled?: ReadonlySet<number> },
  table: TableState,
  more: readonly RowCheck[],
  context: ConnectorContext,
): Promise<Relation> {
  const binder = createBinder(context.settings);
  const fail = (violation: Violation, values: Expression) =>
    binder.call("violation", literal(JSON.stringify(violation), STRING), values);
  const branches = table.schema.flatMap((field, i) =>
    fieldRules(field, rows.columns[i], [], binder).flatMap(([isBroken, violation, value]) => [
      isBroken,
      fail(violation, value),
    ]),
  );
  const checks = [...tableChecks(table, rows.filled ?? new Set(), context), ...more];
  const conditions =
    checks.length > 0
      ? await context.resolve(
          checks.map(({ node }) => node),
          rows.columns,
        )
      : [];
  for (const [i, condition] of conditions.entries()) {
    const holds = binder.call("<=>", binder.cast(condition, BOOLEAN), literal(true, BOOLEAN));
    branches.push(
      binder.call("not", holds),
      fail(checks[i].violation, valuesText([...usedColumns(condition).values()], binder)),
    );
  }
  if (branches.length === 0) return rows;
  // In a projection, since the engine could move a filter below a join, to rows that are never written.
  const at = Math.max(
    rows.columns.findIndex(({ type }) => type.kind !== "null"),
    0,
  );
  const definition = {
    column: columnFor(rows.columns[at]),
    expression: binder.call("when", ...branches, rows.columns[at]),
  };
  return {
    ...rows,
    plan: { kind: "compute", input: rows.plan, definitions: [definition] },
    columns: rows.columns.with(at, definition.column),
  };
}

function valuesText(columns: readonly Column[], binder: Binder): Expression {
  const lines = columns.map((column) => {
    const text = binder.call("coalesce", binder.cast(column, STRING), literal("null", STRING));
    return binder.call("concat", literal(` - ${column.display} : `, STRING), text);
  });
  return binder.call("concat_ws", literal("\n", STRING), ...lines);
}

type FieldRule = [isBroken: Expression, violation: Violation, value: Expression];

/** NOT NULL, and the lengths of CHAR and VARCHAR. A field that is NOT NULL is broken by a NULL struct around it too. */
function fieldRules(field: Field, value: Expression, parents: readonly string[], binder: Binder): FieldRule[] {
  const path = [...parents, field.name];
  const columnName = path.map(quoteIfNeeded).join(".");
  const rules: FieldRule[] = [];
  if (!field.nullable) {
    const detail = `NOT NULL constraint violated for column: ${columnName}.`;
    const violation = { condition: "DELTA_NOT_NULL_CONSTRAINT_VIOLATED", detail, parameters: { columnName } } as const;
    rules.push([binder.call("isnull", value), violation, literal("", STRING)]);
  }
  const declared = noteOf(field, DECLARED_TYPE);
  if (declared && !ignoresLengths(binder.settings)) {
    const type = parseDataType(declared, binder.settings);
    const parameters = { value: PLACEHOLDER, expr: `${columnName} ${declared}` };
    const detail = `"${PLACEHOLDER}" is too long for ${parameters.expr}.`;
    const violation = { condition: "DELTA_EXCEED_CHAR_VARCHAR_LIMIT", detail, parameters } as const;
    rules.push([
      binder.call("exceeds_lengths", value, literal(typeToJson(type), STRING)),
      violation,
      binder.cast(value, STRING),
    ]);
  }
  if (field.type.kind !== "struct") return rules;
  const member = (i: number) => binder.call("get_struct_field", value, literal(i, INTEGER));
  return [...rules, ...field.type.fields.flatMap((inner, i) => fieldRules(inner, member(i), path, binder))];
}
