import { defined, windowOver } from "../../../analyzer/plan-builder.js";
import { analysisError } from "../../../errors/query-error.js";
import { createBinder } from "../../../evaluator/binder.js";
import { literal } from "../../../functions/literal.js";
import { parseExpression } from "../../../parser/index.js";
import { type Column, type Expression, newColumn } from "../../../plan/expression.js";
import type { Relation } from "../../../plan/plan.js";
import { asNullable, type Field, INTEGER, NULL } from "../../../types/data-type.js";
import type { ConnectorContext } from "../../context.js";
import { DEFAULT, GENERATION, noteOf } from "../table/field-notes.js";
import { conformed } from "./conforming.js";
import { identityOf, identityValue } from "./identity.js";

export interface CompleteRows extends Relation {
  /** The places of the columns that the rows came without. */
  readonly filled: ReadonlySet<number>;
}

/** An expression that a table's definition holds as text. */
export async function resolveText(
  text: string,
  columns: readonly Column[],
  context: ConnectorContext,
): Promise<Expression> {
  return (await context.resolve([parseExpression(text, { settings: context.settings })], columns))[0];
}

/**
 * Rows with a table's columns, in its order and of its types. The given ones are matched by name. Each other gets its
 * generated value, its next identity, its default or NULL.
 */
export async function completeRows(
  rows: Relation,
  schema: readonly Field[],
  context: ConnectorContext,
): Promise<CompleteRows> {
  const binder = createBinder(context.settings);
  const byName = new Map(rows.columns.map((column) => [column.display.toLowerCase(), column]));
  const given = schema.map(({ name }) => byName.get(name.toLowerCase()));
  const columns = schema.map(({ name, type }) => newColumn(name, asNullable(type), true));
  let { plan } = rows;
  const define = (values: readonly (Expression | undefined)[]) => {
    const definitions = values.flatMap((value, i) =>
      value ? [{ column: columns[i], expression: conformed(value, schema[i], binder) }] : [],
    );
    if (definitions.length > 0) plan = { kind: "compute", input: plan, definitions };
  };
  const ordinal = () => {
    const frame = { unit: "rows", start: { kind: "unbounded" }, end: { kind: "currentRow" } } as const;
    const expression = windowOver(binder.call("row_number"), [], [], frame);
    const { column } = defined("ordinal", expression);
    plan = { kind: "window", input: plan, definitions: [{ column, expression }] };
    return binder.call("-", column, literal(1, INTEGER));
  };

  const generations = schema.map((field, i) => (given[i] ? undefined : noteOf(field, GENERATION)));
  const plain: (Expression | undefined)[] = [];
  for (const [i, field] of schema.entries()) {
    const [identity, byDefault] = given[i] ? [] : [identityOf(field), noteOf(field, DEFAULT)];
    if (given[i] || generations[i]) plain.push(given[i]);
    else if (identity) plain.push(identityValue(identity, ordinal(), binder));
    else plain.push(byDefault ? await resolveText(byDefault, [], context) : literal(null, NULL));
  }
  define(plain);
  const generated: (Expression | undefined)[] = [];
  const sources = columns.filter((_, i) => plain[i]);
  for (const text of generations) generated.push(text ? await resolveText(text, sources, context) : undefined);
  define(generated);
  return {
    plan,
    columns,
    partitions: rows.partitions,
    filled: new Set(given.flatMap((column, i) => (column ? [] : [i]))),
  };
}

export function requireNoExplicitIdentity(rows: Relation, schema: readonly Field[]): void {
  const names = rows.columns.map(({ display }) => display.toLowerCase());
  const colName = schema.find(
    (field) => identityOf(field)?.allowsExplicit === false && names.includes(field.name.toLowerCase()),
  )?.name;
  if (colName !== undefined) throw explicitIdentity(colName);
}

export function explicitIdentity(colName: string) {
  const detail = `${colName} is GENERATED ALWAYS AS IDENTITY, so it takes no values.`;
  return analysisError("DELTA_IDENTITY_COLUMNS_EXPLICIT_INSERT_NOT_SUPPORTED", detail, { colName });
}
