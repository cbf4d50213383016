import { Column } from "./column.js";
import type { ActionOptions } from "./connection/options.js";
import { DataFrame } from "./dataframe.js";
import { SqlFragment } from "./fragment.js";
import { buildPlan, completedLater, type Parts, type Plan } from "./plan.js";
import { prepare, runCommand } from "./running.js";
import type { SparkSession } from "./session.js";
import { clientError } from "./spark-error.js";
import type { Operand } from "./typing/columns.js";
import type { Row } from "./typing/rows.js";
import { isPlainObject, kindOf } from "./values/input.js";

/** Values for a statement's `?` markers, in order, or for its `:name` markers. */
export type SqlArguments = readonly Operand[] | Readonly<Record<string, Operand>>;

/**
 * What `SparkSession.sql` gives: a DataFrame that can also be awaited. A command, such as an INSERT, runs once, when it
 * is first awaited or an action needs its rows. A query runs with each action, and awaiting it only checks it.
 */
export class Statement<R extends object = Row> extends DataFrame<R> implements PromiseLike<DataFrame<R>> {
  /** As awaiting it, with a signal or a progress callback. */
  async execute(options?: ActionOptions): Promise<DataFrame<R>> {
    await prepare(this.plan, options);
    return new DataFrame(this.plan);
  }

  // biome-ignore lint/suspicious/noThenProperty: without it, `await spark.sql("DROP …")` would do nothing in silence.
  then<Fulfilled = DataFrame<R>, Rejected = never>(
    onFulfilled?: ((frame: DataFrame<R>) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    return this.execute().then(onFulfilled, onRejected);
  }
}

const QUOTED_OR_COMMENT =
  /\b[rR](?:'[^']*'|"[^"]*")|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`|--.*|\/\*[\s\S]*?\*\//g;

/** @internal */
export function statementPlan(session: SparkSession, query: string, args: unknown = []): Plan {
  if (!Array.isArray(args) && !isPlainObject(args)) throw new TypeError("Give the arguments as an array or an object.");
  return executedOnce(
    buildPlan(session, ({ parameter }) => {
      if (Array.isArray(args)) return { case: "sql", value: { query, posArguments: args.map(parameter) } };
      const namedArguments = Object.fromEntries(Object.entries(args).map(([name, value]) => [name, parameter(value)]));
      return { case: "sql", value: { query, namedArguments } };
    }),
  );
}

/**
 * Only names of our own making enter the text. Values and column names are bound, and DataFrames travel as plans.
 * @internal
 */
export function templatePlan(session: SparkSession, template: TemplateStringsArray, members: readonly unknown[]): Plan {
  if (!Array.isArray(template)) throw new TypeError(`SQL is a string or a template, not ${kindOf(template)}.`);
  const { texts, values } = new SqlFragment(template, members);
  if (texts.join("\0").replace(QUOTED_OR_COMMENT, "").split("\0").length < texts.length) {
    throw new TypeError("A value stands inside quotes or a comment. Values are bound, so they need no quotes.");
  }
  return executedOnce(
    buildPlan(session, (parts) => {
      const namedArguments: Record<string, ReturnType<Parts["parameter"]>> = {};
      const markers = values.map((value, i) => {
        if (value instanceof DataFrame) return viewName(value, parts);
        const body = value instanceof Column ? value.expression.message.exprType : undefined;
        const name = body?.case === "unresolvedAttribute" ? body.value.unparsedIdentifier : undefined;
        namedArguments[`p${i + 1}`] = parts.parameter(name ?? value);
        return name === undefined ? `:p${i + 1}` : `IDENTIFIER(:p${i + 1})`;
      });
      const query = texts.map((text, i) => (i === 0 ? text : `${markers[i - 1]}${/^\w/.test(text) ? " " : ""}${text}`));
      return { case: "sql", value: { query: query.join(""), namedArguments } };
    }),
  );
}

function viewName(frame: DataFrame<object>, parts: Parts): string {
  const { id } = frame.plan;
  const alias = `dataframe_${id}`;
  const isListed = [...parts.references].some(
    ({ relType }) => relType.case === "subqueryAlias" && relType.value.alias === alias,
  );
  if (!isListed) parts.references.add(parts.input(frame.alias(alias).plan));
  return alias;
}

/** The server answers with the plan that stands for the statement from then on: a query itself, or a command's rows. */
function executedOnce(plan: Plan): Plan {
  return completedLater(plan, async (options) => {
    const responses = await runCommand(
      plan.session,
      () => ({ case: "sqlCommand", value: { input: plan.relation } }),
      options,
    );
    const relation = responses.find((response) => response.case === "sqlCommandResult")?.value.relation;
    if (!relation) throw clientError("MALFORMED_RESPONSE", "The server gave no result for the statement.");
    return relation.relType;
  });
}
