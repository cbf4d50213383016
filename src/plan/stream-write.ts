import type { PythonFunction } from "./python-function.js";
import type { Options, RelationNode } from "./relation-node.js";
import type { OutputMode } from "./streams.js";

/** What `writeStream.start()` and `toTable()` ask for. */
export interface StreamWrite {
  readonly query: RelationNode;
  readonly name?: string;
  readonly outputMode: OutputMode;
  readonly trigger: Trigger;
  readonly sink: SinkNode;
  readonly options: Options;
  readonly partitionBy: readonly string[];
  readonly clusterBy: readonly string[];
}

/** The default trigger is an interval of 0. */
export type Trigger =
  { readonly kind: "processingTime"; readonly intervalMs: number } | { readonly kind: "once" | "availableNow" };

export type SinkNode =
  | { readonly kind: "format"; readonly format?: string; readonly path?: string }
  | { readonly kind: "table"; readonly format?: string; readonly name: readonly string[] }
  | { readonly kind: "foreach"; readonly function: PythonFunction }
  /** With no function, the client fetches each batch and runs its own. */
  | { readonly kind: "foreachBatch"; readonly function?: PythonFunction };
