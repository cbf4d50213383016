import type { ErrorParameters, QueryError } from "./query-error.js";

interface Template {
  readonly message: readonly string[];
  readonly sqlState?: string;
  readonly subClass?: Readonly<Record<string, Template | undefined>>;
}

/** The message templates of one Spark release, as its jar holds them. None of them is part of Emberline. */
export interface Templates {
  readonly conditions: Readonly<Record<string, Template | undefined>>;
  readonly isSpark3: boolean;
}

const PLACEHOLDER = /<([\w-]+)>/g;

/** Spark gives the reason for these in a Java cause, so ours follows the template. */
const HAS_CAUSE = /^(FAILED_READ_FILE|TASK_WRITE_FAILED|MALFORMED_RECORD_IN_PARSING)\b/;

/** Common errors that Spark 3.5 knows only by a number. */
const SPARK_3_CONDITIONS: Readonly<Record<string, string | undefined>> = {
  "CONNECT_INVALID_PLAN.UNRESOLVED_COLUMN_AMONG_FIELD_NAMES": "_LEGACY_ERROR_TEMP_1201",
  UNRESOLVED_COLUMN_AMONG_FIELD_NAMES: "_LEGACY_ERROR_TEMP_1201",
  WINDOW_FUNCTION_FRAME_NOT_ORDERED: "_LEGACY_ERROR_TEMP_1037",
  WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE: "_LEGACY_ERROR_TEMP_1034",
};

/** The message in that release's words. Undefined if it lacks the condition, or wants a parameter that we lack. */
export function sparkMessage(error: QueryError, { conditions, isSpark3 }: Templates): string | undefined {
  const { detail } = error;
  const condition = (isSpark3 && SPARK_3_CONDITIONS[error.condition]) || error.condition;
  const parameters = isSpark3 ? forSpark3(error.parameters) : error.parameters;
  // It would send a bug of ours to Spark's tracker.
  if (condition === "INTERNAL_ERROR") return undefined;
  const [name, subName] = condition.split(".");
  const main = conditions[name];
  const sub = main?.subClass?.[subName];
  // A condition that had no sub-conditions in that release stands for them all.
  if (!main || (main.subClass && !sub)) return undefined;
  const template = (sub ? [main, sub] : [main]).map(({ message }) => message.join("\n")).join(" ");
  const text = filled(template, parameters);
  if (text === undefined) return undefined;
  const prefix = name.startsWith("_LEGACY_ERROR_") ? "" : `[${sub ? condition : name}] `;
  const state = !isSpark3 && main.sqlState ? ` SQLSTATE: ${main.sqlState}` : "";
  return prefix + text + state + (HAS_CAUSE.test(condition) ? `\nCaused by: ${detail}` : "");
}

const ORDINALS = ["first", "second", "third"];

/** Spark 3.5 names the ANSI setting in more messages, counts arguments in digits, and names no catalog for a schema. */
function forSpark3(parameters: ErrorParameters): ErrorParameters {
  const { paramIndex, schemaName, wf_expr: wf } = parameters;
  const digits = paramIndex && {
    paramIndex: String(ORDINALS.indexOf(paramIndex) + 1 || Number.parseInt(paramIndex, 10)),
  };
  return {
    ansiConfig: '"spark.sql.ansi.enabled"',
    ...parameters,
    ...digits,
    ...(wf && { wf }),
    ...(schemaName && { schemaName: schemaName.replace("`spark_catalog`.", "") }),
  };
}

function filled(template: string, parameters: ErrorParameters): string | undefined {
  const isWhole = [...template.matchAll(PLACEHOLDER)].every(([, name]) => Object.hasOwn(parameters, name));
  return isWhole ? template.replace(PLACEHOLDER, (_, name: string) => parameters[name]) : undefined;
}
