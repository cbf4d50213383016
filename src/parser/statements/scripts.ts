import { analysisError } from "../../errors/query-error.js";
import { scriptError } from "../../errors/script-errors.js";
import type { Command } from "../../plan/command.js";
import type { Cursor } from "../cursor.js";

/** A script is parsed when it runs, by `scripts/`, so that other statements do not load its grammar. */
export function script(cursor: Cursor): Command {
  const setting = "spark.sql.scripting.enabled";
  if (!cursor.enabled(setting, true)) {
    const parameters = { sqlScriptingEnabled: `"${setting}"` };
    throw scriptError("UNSUPPORTED_FEATURE.SQL_SCRIPTING", `SQL scripts need ${setting}.`, parameters);
  }
  cursor.index = cursor.tokens.length - 1;
  return { kind: "script", text: cursor.text, parameters: cursor.options.parameters };
}

export function atCursorStatement(cursor: Cursor): boolean {
  if (!cursor.at("DECLARE")) return ["OPEN", "FETCH", "CLOSE"].includes(cursor.peek().key);
  const word = ["ASENSITIVE", "INSENSITIVE"].includes(cursor.peek(2).key) ? 3 : 2;
  return cursor.peek(word).key === "CURSOR" && cursor.peek(word + 1).key === "FOR";
}

export function requireCursors(cursor: Cursor): void {
  const setting = "spark.sql.scripting.cursorEnabled";
  if (!cursor.enabled(setting)) throw scriptError("UNSUPPORTED_FEATURE.SQL_CURSOR", `Cursors need ${setting}.`);
}

export function cursorOutsideScript(cursor: Cursor): never {
  requireCursors(cursor);
  const cursorName = cursor.peek(1).text;
  throw analysisError("CURSOR_OUTSIDE_SCRIPT", "A cursor can be used only between BEGIN and END.", { cursorName });
}
