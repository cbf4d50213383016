import type { Executor, RunOptions } from "../execution/executor.js";
import type { Column, Expression } from "../plan/expression.js";
import type { ExpressionNode } from "../plan/expression-node.js";
import type { PythonFunction } from "../plan/python-function.js";
import type { Options } from "../plan/relation-node.js";
import type { PythonHost } from "../python/host.js";
import type { Storage } from "../storage/storage.js";
import type { Settings } from "../types/settings.js";

/** What a connector may use, for one statement. */
export interface ConnectorContext {
  readonly settings: Settings;
  readonly executor: Executor;
  readonly run: RunOptions;
  readonly storage: Storage;
  /** The session's Python data sources, by name in lower case, and where they run. */
  readonly python?: { readonly host: PythonHost; readonly dataSources: ReadonlyMap<string, PythonFunction> };
  /** Analyses expressions, such as a table's constraints, that may name the given columns. */
  resolve(nodes: readonly ExpressionNode[], columns: readonly Column[]): Promise<Expression[]>;
  /** Told when Spark's answer is plainly not what the user meant. It drops repeats of a message. */
  warn(message: string): void;
}

/** The options of a read or write may hold settings for its store, such as `fs.s3a.access.key`. */
export function withOptions(context: ConnectorContext, options: Options): ConnectorContext {
  return { ...context, storage: context.storage.withOptions(options) };
}
