/** What one trigger of a streaming query did. */
export interface StreamingQueryProgress {
  readonly id: string;
  readonly runId: string;
  readonly name: string | null;
  /** When the trigger began, in ISO 8601. */
  readonly timestamp: string;
  readonly batchId: number;
  readonly batchDuration: number;
  /** Of all sources together. */
  readonly numInputRows: number;
  /** The time of each stage, such as `addBatch`. */
  readonly durationMs: Readonly<Record<string, number | undefined>>;
  /** For a query with a watermark: that of this batch, and the event times of its rows if it had any. In ISO 8601. */
  readonly eventTime: { readonly [Name in "watermark" | "min" | "avg" | "max"]?: string };
  /** The topmost operator comes first. */
  readonly stateOperators: readonly {
    readonly operatorName: string;
    readonly numRowsTotal: number;
    readonly numRowsUpdated: number;
    readonly numRowsRemoved: number;
    readonly numRowsDroppedByWatermark: number;
    readonly memoryUsedBytes: number;
  }[];
  readonly sources: readonly {
    readonly description: string;
    readonly numInputRows: number;
    /** As JSON text. */
    readonly startOffset: string | null;
    readonly endOffset: string | null;
  }[];
  /** `numOutputRows` is -1 for a sink that does not count. */
  readonly sink: { readonly description: string; readonly numOutputRows: number };
}

export interface StreamingQueryStatus {
  readonly message: string;
  readonly isDataAvailable: boolean;
  readonly isTriggerActive: boolean;
}

/** @internal */
export function parseProgress(json: string): StreamingQueryProgress {
  const progress: StreamingQueryProgress = JSON.parse(json);
  const numInputRows = progress.sources.reduce((total, source) => total + source.numInputRows, 0);
  return { ...progress, numInputRows };
}
