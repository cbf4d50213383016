import { analysisError, unsupported } from "../../errors/query-error.js";
import { bindCall } from "../../functions/bind.js";
import { WINDOW_MARKS } from "../../functions/datetime/time-windows.js";
import { literalArgument } from "../../functions/definition.js";
import { definitionOf } from "../../functions/registry.js";
import { type Column, type Expression, newColumn } from "../../plan/expression.js";
import type { CallNode, ExpressionNode } from "../../plan/expression-node.js";
import { fingerprint } from "../../plan/fingerprint.js";
import type { Plan } from "../../plan/plan.js";
import { usedColumns } from "../../plan/references.js";
import { watermarkDelayOf, withWatermarkDelay } from "../../plan/stream-marks.js";
import { isStreaming } from "../../plan/streams.js";
import type { Environment } from "../environment.js";
import { findRoutine, resolveArguments } from "../expressions/calls.js";
import { attributeOf, type Scope } from "../names/scope.js";
import { siteOf } from "../names/site.js";
import { computed } from "../plan-builder.js";
import { boundOf, mergedSessions } from "./session-windows.js";

type WindowKind = keyof typeof WINDOW_MARKS;

/** The input and surroundings that an operator's expressions are resolved in. */
type Surroundings = readonly [input: Scope, env: Environment];

export function isTimeWindow(name: string): name is WindowKind {
  return Object.hasOwn(WINDOW_MARKS, name);
}

/** What a call of `window` or `session_window` stands for. */
export function timeWindowColumn(node: CallNode, env: Environment): Column {
  const column = env.timeWindows?.get(node);
  if (column) return column;
  throw unsupported(`${node.name.join(".")}() outside a select list, GROUP BY or a filter`);
}

/**
 * Gives the input a column for the time window that the expressions call for, if any. That drops the rows with no time
 * and repeats those in several windows. `keysOf` gives an aggregation's keys, within which sessions are merged.
 */
export function withTimeWindow(
  nodes: readonly ExpressionNode[],
  input: Scope,
  env: Environment,
  keysOf?: (...surroundings: Surroundings) => readonly Expression[],
): Surroundings {
  const calls = nodes.flatMap((node) => windowCalls(node, env));
  if (calls.length === 0) return [input, env];
  const site = siteOf(input, env);
  const written = calls.map(({ node }) => resolveArguments(node.args, site));
  const [own, ...others] = calls.map(({ kind, node }, i) =>
    bindCall(definitionOf(kind), kind, written[i], node.distinct ? { distinct: true } : {}, env.binder),
  );
  if (others.some((other) => fingerprint(other) !== fingerprint(own))) {
    throw analysisError("_LEGACY_ERROR_TEMP_1039", "One operator cannot use two different time windows.");
  }
  const [{ kind }] = calls;
  const slides = own.kind === "call" && kind === "window" && literalArgument(own, 1) !== literalArgument(own, 2);
  const [[time]] = written;
  const delayMs = "type" in time ? watermarkDelayOf(time) : undefined;
  const metadata = withWatermarkDelay(JSON.stringify({ [WINDOW_MARKS[kind]]: true }), delayMs);
  const newWindow = () => newColumn(kind, own.type, slides, metadata);
  const surroundings = (plan: Plan, column: Column): Surroundings => [
    { ...input, plan, hidden: [attributeOf(column), ...input.hidden.filter(({ key }) => key !== kind)] },
    { ...env, timeWindows: new Map(calls.map(({ node }) => [node, column])) },
  ];

  const column = newWindow();
  if (slides) {
    const array = env.binder.call("sliding_windows", ...own.args);
    return surroundings({ kind: "generate", input: input.plan, array, columns: [column], outer: false }, column);
  }
  const condition = env.binder.call("<", boundOf(own, "start", env.binder), boundOf(own, "end", env.binder));
  const plan = computed({ kind: "filter", input: input.plan, condition }, [{ column, expression: own }]);
  const keys = (kind === "session_window" && keysOf?.(...surroundings(plan, column))) || [];
  const partitionBy = keys.filter((key) => !usedColumns(key).has(column.id));
  // A streaming aggregation merges sessions itself, with those of earlier batches.
  if (partitionBy.length === keys.length || isStreaming(plan)) return surroundings(plan, column);
  const merged = newWindow();
  return surroundings(mergedSessions(plan, column, partitionBy, merged, env.binder), merged);
}

function windowCalls(node: ExpressionNode, env: Environment): { kind: WindowKind; node: CallNode }[] {
  const name = node.kind === "call" ? node.name[node.name.length - 1].toLowerCase() : "";
  if (node.kind === "call" && isTimeWindow(name) && findRoutine(node.name, env) === definitionOf(name)) {
    return [{ kind: name, node }];
  }
  if (node.kind === "window") return [node.child, ...node.window.partitionBy].flatMap((part) => windowCalls(part, env));
  if ("args" in node) return node.args.flatMap((arg) => windowCalls(arg, env));
  return "child" in node ? windowCalls(node.child, env) : [];
}
