import { scriptError } from "../../errors/script-errors.js";
import type { Handler } from "../../plan/script.js";
import { quoteName } from "../../types/type-names.js";
import type { Cursor } from "../cursor.js";
import { identifier, multipartName } from "../names.js";
import { stringLiteral } from "../strings.js";
import { isSparkCondition } from "./spark-conditions.js";

type Triggers = Omit<Handler, "body">;

const CLASSES = ["SQLEXCEPTION", "NOT FOUND"];

export function atHandler(cursor: Cursor): boolean {
  return cursor.at("DECLARE", "EXIT", "HANDLER") || cursor.at("DECLARE", "CONTINUE", "HANDLER");
}

export function atCondition(cursor: Cursor): boolean {
  return cursor.at("DECLARE") && cursor.peek(2).key === "CONDITION" && [";", "FOR"].includes(cursor.peek(3).key);
}

/** Gives the name alone: Spark checks a condition's SQLSTATE, but its handlers match only the name. */
export function conditionDeclaration(cursor: Cursor): string {
  cursor.expect("DECLARE");
  const name = identifier(cursor);
  cursor.expect("CONDITION");
  if (!/^\w+$/.test(name)) {
    const conditionName = quoteName(name);
    const detail = `The name ${conditionName} may have only letters, digits and underscores.`;
    throw scriptError("INVALID_ERROR_CONDITION_DECLARATION.SPECIAL_CHARACTER_FOUND", detail, { conditionName });
  }
  if (cursor.accept("FOR")) sqlStateOf(cursor);
  return name.toUpperCase();
}

/** `DECLARE … HANDLER FOR …`, up to its statement. `declared` are the script's own conditions. */
export function handlerTriggers(cursor: Cursor, declared: ReadonlySet<string>): Triggers {
  cursor.expect("DECLARE");
  const action = cursor.expectAny("EXIT", "CONTINUE");
  const setting = "spark.sql.scripting.continueHandlerEnabled";
  if (action === "CONTINUE" && !cursor.enabled(setting))
    throw scriptError("UNSUPPORTED_FEATURE.CONTINUE_EXCEPTION_HANDLER", `A CONTINUE handler needs ${setting}.`);
  cursor.expect("HANDLER", "FOR");
  const [conditions, sqlStates]: string[][] = [[], []];
  cursor.list(() =>
    cursor.at("SQLSTATE") ? sqlStates.push(sqlStateOf(cursor)) : conditions.push(conditionOf(cursor, declared)),
  );
  const [condition, sqlState] = [conditions, sqlStates].map(firstRepeat);
  if (condition) throw invalid("DUPLICATE_CONDITION_IN_HANDLER_DECLARATION", `names ${condition} twice`, { condition });
  if (sqlState) throw invalid("DUPLICATE_SQLSTATE_IN_HANDLER_DECLARATION", `names ${sqlState} twice`, { sqlState });
  const classes = conditions.filter((name) => CLASSES.includes(name)).length;
  if (classes > 0 && classes < conditions.length + sqlStates.length)
    throw invalid("INVALID_CONDITION_COMBINATION", "for SQLEXCEPTION or NOT FOUND can name nothing else");
  return { action, conditions, sqlStates };
}

export function requireDistinctHandlers(handlers: readonly Triggers[]): void {
  const condition = firstRepeat(handlers.flatMap(({ conditions }) => conditions));
  if (condition)
    throw scriptError("DUPLICATE_EXCEPTION_HANDLER.CONDITION", `${condition} has two handlers.`, { condition });
  const sqlState = firstRepeat(handlers.flatMap(({ sqlStates }) => sqlStates));
  if (sqlState)
    throw scriptError("DUPLICATE_EXCEPTION_HANDLER.SQLSTATE", `${sqlState} has two handlers.`, { sqlState });
}

export function invalid(reason: string, what: string, parameters?: Record<string, string>) {
  return scriptError(`INVALID_HANDLER_DECLARATION.${reason}`, `A handler ${what}.`, parameters);
}

function conditionOf(cursor: Cursor, declared: ReadonlySet<string>): string {
  if (cursor.accept("NOT", "FOUND")) return "NOT FOUND";
  const condition = multipartName(cursor).join(".").toUpperCase();
  if (CLASSES.includes(condition) || declared.has(condition) || isSparkCondition(condition)) return condition;
  throw invalid("CONDITION_NOT_FOUND", `names ${condition}, which is no condition`, { condition });
}

function sqlStateOf(cursor: Cursor): string {
  cursor.expect("SQLSTATE");
  cursor.accept("VALUE");
  const sqlState = stringLiteral(cursor);
  if (/^(?!00|01|XX)[A-Z0-9]{5}$/i.test(sqlState)) return sqlState.toUpperCase();
  const detail = `A SQLSTATE is five letters or digits that do not start with 00, 01 or XX, unlike '${sqlState}'.`;
  throw scriptError("INVALID_SQLSTATE", detail, { sqlState });
}

function firstRepeat(items: readonly string[]): string | undefined {
  return items.find((item, i) => items.indexOf(item) < i);
}
