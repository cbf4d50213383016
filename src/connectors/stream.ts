import type { Relation } from "../plan/plan.js";
import type { Options } from "../plan/relation-node.js";
import type { OutputMode } from "../plan/streams.js";
import type { Field } from "../types/data-type.js";
import type { Scan } from "./connector.js";
import type { ConnectorContext } from "./context.js";

/** A place in a stream, as JSON text. Equal places have equal text. Checkpoints store it and progress reports show it. */
export type Offset = string;

/** What `spark.readStream` opens. Analysis needs only its columns, so making one reads no rows and changes nothing. */
export interface StreamProvider extends Pick<Scan, "metadata" | "origin" | "hasPartitions"> {
  /** The name of the format, such as "json". A checkpoint remembers it, so that no other source is given its offsets. */
  readonly format: string;
  readonly schema: readonly Field[];
  /** Called once for each run of a query. The source uses this context: the one of analysis has ended. */
  open(context: SourceContext): Promise<StreamSource>;
}

export interface SourceContext extends ConnectorContext {
  /** A folder of the checkpoint for the source's own files, which may not exist yet. Absent if the query has no checkpoint. */
  readonly folder: string | undefined;
}

/** One run's reader of a stream. Calls never overlap. `start` is undefined until the source has given a batch. */
export interface StreamSource {
  /** For progress reports, such as `FileStreamSource[file:/data/in]`. */
  readonly description: string;
  /**
   * Where the next batch ends, or undefined or `start` itself if nothing is new. Limits such as `maxFilesPerTrigger`
   * apply unless `isUnlimited`, as for the trigger `once`. An idle query asks again and again, so that must be cheap.
   */
  latestOffset(start: Offset | undefined, isUnlimited: boolean): Promise<Offset | undefined>;
  /**
   * For the trigger `availableNow`: from here on, `latestOffset` goes no further than what there is now. A source
   * without it gives one unlimited batch.
   */
  prepareForAvailableNow?(start: Offset | undefined): Promise<void>;
  /**
   * The rows after `start`, up to and including `end`. After a crash a new run asks for the same offsets, maybe before
   * any call of `latestOffset`, and must get the same rows.
   */
  getBatch(start: Offset | undefined, end: Offset): Promise<Pick<Scan, "plan">>;
  /** How far the stream went at the last call of `latestOffset`, if the source tells that apart from its limited answer. */
  reportedOffset?(): Offset | undefined;
  /** Nothing up to `end` will be asked for again. */
  commit?(end: Offset): Promise<void>;
  /** The `metrics` of the source in a progress report. */
  metrics?(): Readonly<Record<string, string>>;
  /** It does not fail. */
  close?(): Promise<void>;
}

export interface StreamWriteInfo {
  /** The same in every run from one checkpoint, so that with a batch's id it names a transaction. */
  readonly queryId: string;
  readonly outputMode: OutputMode;
  readonly fields: readonly Field[];
  readonly partitionBy: readonly string[];
  readonly options: Options;
}

export interface StreamTarget extends StreamWriteInfo {
  readonly path: string | undefined;
}

/** One run's writer of a query's results. Opening it fails if it cannot take the output mode or the columns. */
export interface StreamSink {
  /** For progress reports, such as `FileSink[file:/data/out]`. */
  readonly description: string;
  /** Whether progress reports count the rows that it took. Spark's file and Delta sinks report -1. */
  readonly countsRows?: boolean;
  /**
   * Stores a batch, whole or not at all. `rows` may be empty, and is valid until this returns. Ids rise by one, but after
   * a crash the last may come again with the same rows: a sink that has it already does nothing.
   */
  addBatch(batchId: number, rows: Relation): Promise<void>;
  /** It does not fail. */
  close?(): Promise<void>;
}
