import { analysisError, limitExceeded } from "../../errors/query-error.js";
import { parseStatement } from "../../parser/index.js";
import { tokenize } from "../../parser/lexer.js";
import type { CommandOfKind } from "../../plan/command.js";
import type { Literal } from "../../plan/expression.js";
import type { ExpressionNode } from "../../plan/expression-node.js";
import type { Relation } from "../../plan/plan.js";
import { quoteType } from "../../types/type-names.js";
import { runningScripts } from "../local-variables.js";
import type { Run } from "../name-lookup.js";
import { hasSubquery, selecting, singleRow } from "./constants.js";
import { assign, assignmentTargets } from "./variables.js";

const MAX_NESTING = 100;

/** How many EXECUTE IMMEDIATE statements each running query has begun. A text in a variable can run itself. */
const nesting = new WeakMap<AbortSignal, number>();

export async function executeImmediate(
  command: CommandOfKind<"executeImmediate">,
  run: Run,
): Promise<Relation | undefined> {
  const { session } = run;
  const signal = runningScripts.get(run.signal)?.outside ?? run.signal;
  const targets = assignmentTargets(command.into, run);
  const text = await statementText(command.text, run);
  const statement = parseStatement(text, {
    ...session.parseOptions(),
    parameters: await parametersOf(command.args, text, run),
  });
  if (statement.kind === "script")
    throw analysisError("SQL_SCRIPT_IN_EXECUTE_IMMEDIATE", "EXECUTE IMMEDIATE cannot run a script.", {
      sqlString: text,
    });
  if (statement.kind === "query") {
    const relation = await session.analyze(statement.query, signal);
    if (targets.length === 0) return relation;
    await assign(targets, relation, run);
    return undefined;
  }
  if (targets.length > 0) {
    throw analysisError("INVALID_STATEMENT_FOR_EXECUTE_INTO", "INTO needs a query.", { sqlString: text.toUpperCase() });
  }
  const depth = nesting.get(signal) ?? 0;
  if (depth >= MAX_NESTING) throw limitExceeded("The nesting of EXECUTE IMMEDIATE", MAX_NESTING);
  nesting.set(signal, depth + 1);
  const output = await session.runCommand(statement, signal).finally(() => nesting.set(signal, depth));
  // Only a query can give a script its result.
  return signal === run.signal ? output : undefined;
}

async function valuesOf(nodes: readonly ExpressionNode[], run: Run): Promise<Literal[]> {
  const relation = await run.session.analyze(selecting(nodes), run.signal);
  if (!hasSubquery(relation)) return singleRow(relation, run);
  const invalidExprSql = relation.columns.map(({ display }) => `"${display}"`).join(", ");
  throw analysisError("UNSUPPORTED_EXPR_FOR_PARAMETER", "EXECUTE IMMEDIATE takes no subqueries.", { invalidExprSql });
}

async function statementText(node: ExpressionNode, run: Run): Promise<string> {
  const [{ type, value }] = await valuesOf([node], run);
  if (typeof value === "string") return value;
  if (type.kind === "string") {
    const varName = node.kind === "attribute" ? `\`${node.path.at(-1)}\`` : "";
    throw analysisError("NULL_QUERY_STRING_EXECUTE_IMMEDIATE", "The statement to execute is NULL.", { varName });
  }
  const exprType = quoteType(type);
  throw analysisError(
    "INVALID_EXPR_TYPE_FOR_QUERY_EXECUTE_IMMEDIATE",
    `The statement to execute is ${exprType}, not a string.`,
    { exprType },
  );
}

/** Each argument serves by position, and also by its alias or the name of its variable. */
export async function parametersOf(args: readonly ExpressionNode[], text: string, run: Run) {
  if (args.length === 0) return { positional: [], named: {} };
  const values = await valuesOf(args, run);
  const positional = values.map(({ type, value }): ExpressionNode => ({ kind: "literal", type, value }));
  const names = args.map((arg) =>
    arg.kind === "alias" ? arg.names[0] : arg.kind === "attribute" ? arg.path.at(-1) : undefined,
  );
  const exprs = values.flatMap(({ display }, i) => (names[i] === undefined ? `"${display}"` : [])).join(", ");
  if (exprs && hasOnlyNamedMarkers(text)) {
    throw analysisError(
      "ALL_PARAMETERS_MUST_BE_NAMED",
      `The statement has named markers, so ${exprs} needs an alias.`,
      { exprs },
    );
  }
  return {
    positional,
    named: Object.fromEntries(names.flatMap((name, i) => (name === undefined ? [] : [[name, positional[i]]]))),
  };
}

function hasOnlyNamedMarkers(text: string): boolean {
  const tokens = tokenize(text);
  // A colon that touches what is before it belongs to a struct type or a variant path.
  const isMarker = (i: number) =>
    tokens[i].key === ":" && (tokens[i - 1]?.kind === "symbol" || tokens[i - 1]?.end !== tokens[i].start);
  return !tokens.some(({ key }) => key === "?") && tokens.some((_, i) => isMarker(i));
}
