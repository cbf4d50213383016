import { analysisError, type Condition } from "../../errors/query-error.js";
import { literal } from "../../functions/literal.js";
import type { Column, Literal } from "../../plan/expression.js";
import type { CursorStatement } from "../../plan/script.js";
import { field, structType } from "../../types/data-type.js";
import { quoteName } from "../../types/type-names.js";
import type { Row } from "../../types/value.js";
import { parametersOf } from "../commands/execute-immediate.js";
import { assignmentTargets, assignValues, requireArity } from "../commands/variables.js";
import { findInScopes } from "../local-variables.js";
import type { Run } from "../name-lookup.js";
import type { Scope } from "./scope.js";

export interface ScriptCursor extends Extract<CursorStatement, { kind: "declareCursor" }> {
  /** Its rows are fixed when it is opened. */
  open?: { readonly columns: readonly Column[]; readonly rows: Iterator<Row> };
}

export async function runCursorStatement(statement: CursorStatement, scope: Scope, run: Run): Promise<void> {
  const { session, signal } = run;
  const key = (part: string) => session.catalog.key(part);
  if (statement.kind === "declareCursor") {
    if (scope.cursors.has(key(statement.name))) throw about("CURSOR_ALREADY_EXISTS", statement.name, "exists already");
    scope.cursors.set(key(statement.name), { ...statement });
    return;
  }
  const { name } = statement;
  const cursor = findInScopes(scope, name.map(key), ({ cursors }) => cursors);
  if (!cursor) throw about("CURSOR_NOT_FOUND", name, "is not declared");
  if (statement.kind === "open") {
    if (cursor.open) throw about("CURSOR_ALREADY_OPEN", name, "is open already");
    const relation = await session.analyze(
      cursor.query(await parametersOf(statement.args(), cursor.text, run)),
      signal,
    );
    cursor.open = { columns: relation.columns, rows: (await session.collect(relation, signal)).values() };
    return;
  }
  const targets = statement.kind === "fetch" ? assignmentTargets(statement.into, run) : [];
  if (!cursor.open) throw about("CURSOR_NOT_OPEN", name, "is not open");
  const { columns, rows } = cursor.open;
  if (statement.kind === "close") {
    cursor.open = undefined;
    return;
  }
  const { done, value: row } = rows.next();
  if (done) throw about("CURSOR_NO_MORE_ROWS", name, "has no more rows");
  const values = columns.map(({ type }, i) => literal(row[i], type));
  const [{ type }] = targets;
  const fillsStruct = targets.length === 1 && values.length > 1 && type.kind === "struct";
  requireArity(fillsStruct ? type.fields.length : targets.length, values.length);
  assignValues(targets, fillsStruct ? [asStruct(values)] : values, run);
}

function asStruct(values: readonly Literal[]): Literal {
  const type = structType(values.map((value, i) => field(`col${i + 1}`, value.type, value.nullable)));
  return literal(
    values.map(({ value }) => value),
    type,
  );
}

function about(condition: Condition, name: string | readonly string[], what: string) {
  const cursorName = quoteName(name);
  return analysisError(condition, `The cursor ${cursorName} ${what}.`, { cursorName });
}
