import type { ConnectorContext } from "../../connectors/context.js";
import type { StreamSink } from "../../connectors/stream.js";
import type { PythonHost } from "../../python/host.js";
import type { Session } from "../../runtime/session.js";

/** The client that starts a query. */
export interface Caller {
  /** Those of the request. */
  readonly tags: readonly string[];
  /** The `sc://` URL at which a process on this machine reaches the same session. */
  sessionUrl(): Promise<string>;
}

export interface SinkContext {
  readonly session: Session;
  /** It lasts as long as the query. */
  readonly context: ConnectorContext;
  readonly caller: Caller;
}

export interface OpenSink extends StreamSink {
  /** Whether a query may run without a checkpoint. */
  readonly isTransient?: boolean;
  /** Whether what it held is lost with the run, so that a later one cannot go on from a checkpoint. */
  readonly cannotResume?: boolean;
  /** Called once the query has passed all checks. */
  onStart?(runId: string): Promise<void>;
}

export function pythonHost({ runtime, artifacts }: Session): PythonHost {
  runtime.python.checkAllowed();
  return { workers: runtime.python, artifacts: () => artifacts.onDisk() };
}
