import type { Readable, Writable } from "node:stream";
import type { GroupStateTimes } from "../plan/stream-marks.js";

/** How the worker calls a function. `emberline_worker/modes.py` has one entry for each. */
export type Mode =
  "scalar" | "aggregate" | "window" | "map" | "group" | "state" | "table" | "lateral" | "analyze" | "source";

/** What a function takes and gives: Python values under the rules for pickles or for Arrow, or whole columns. */
export type DataForm = "pickle" | "values" | "pandas" | "arrow";

export interface ArgumentInfo {
  readonly name?: string;
  readonly isTable?: boolean;
  readonly isConstant?: boolean;
}

/** Its parts are the pickled function, an Arrow stream with the output's schema, and perhaps a pickled analysis. */
export interface TaskHeader {
  readonly kind: "task";
  readonly name: string;
  readonly pythonVersion: string;
  readonly mode: Mode;
  readonly data: DataForm;
  readonly iterates: boolean;
  /** Struct types in Spark's JSON notation. */
  readonly inputs: readonly string[];
  readonly output: string;
  readonly keyCount: number;
  readonly arguments: readonly ArgumentInfo[];
  readonly timeZone: string;
  readonly batchRows: number;
  readonly safeCasts: boolean;
  readonly binaryAsBytes: boolean;
  /** Whether Arrow functions get `large_string` and `large_binary`. */
  readonly largeTypes: boolean;
  /** Whether pandas gets integers as `Int64` and its kin even where they have no NULL. */
  readonly nullableInts: boolean;
  readonly intsAsDecimals: boolean;
  /** Whether a result's columns are matched by name, if they have names, or by position. */
  readonly columnsByName: boolean;
  readonly environment: Readonly<Record<string, string | undefined>>;
  /** The folder of the session's uploaded files. */
  readonly artifacts?: string;
}

/** Its parts are Arrow streams, one for each input. */
export interface RowsHeader {
  readonly kind: "rows";
  /** The sizes of the groups in each input. */
  readonly groups?: readonly (readonly number[])[];
  /** Over a window, the groups are partitions, and these are the frames of each. */
  readonly frames?: readonly (readonly FrameRange[])[];
  /** For `applyInPandasWithState`: what each group's state is told. */
  readonly groupState?: GroupStateTimes & { readonly timeout: string };
}

export type FrameRange = readonly [start: number, size: number];

/** What a table function's `analyze` method asks for. Its one part is the pickled result. */
export interface AnalysisHeader {
  readonly kind: "analysis";
  readonly schema: string;
  readonly singlePartition: boolean;
  readonly partitionBy: readonly string[];
  readonly orderBy: readonly { text: string; ascending: boolean; nullsFirst: boolean | null }[];
  readonly select: readonly { text: string; alias: string }[];
}

/** One step of a data source. Its other members are the step's arguments, and its parts are pickled objects. */
export interface CallHeader {
  readonly kind: "call";
  readonly method: string;
}

/** What a step gives. Its parts are pickled objects. */
export interface ResultHeader {
  readonly kind: "result";
  readonly value: unknown;
}

export interface Message<Header> {
  readonly header: Header;
  readonly parts: readonly Uint8Array[];
}

/**
 * A task is its header, any rows, and then `end`, or `stop` if the query wants no more answers. The worker replies
 * `done` or `failed` once for each task, and may do so before the input has ended.
 */
export type Request = Message<TaskHeader | RowsHeader | CallHeader | { readonly kind: "end" | "stop" }>;
export type Answer = Message<RowsHeader | AnalysisHeader | ResultHeader>;
export type Reply = Message<
  Answer["header"] | { readonly kind: "done" } | { readonly kind: "failed"; readonly traceback: string }
>;

/** On the wire: a length, that much JSON with the header and the sizes of the parts, and the parts. */
export function writeMessage(stream: Writable, { header, parts }: Request): Promise<void> {
  const head = Buffer.from(`    ${JSON.stringify([header, parts.map(({ length }) => length)])}`);
  head.writeUInt32LE(head.length - 4);
  for (const piece of [head, ...parts]) stream.write(piece);
  // A worker that has died is noticed by its reader.
  return new Promise((resolve) => stream.write("", () => resolve()));
}

/** Reads only as far as it is asked to, so a slow consumer holds the worker back. Ends with the stream. */
export async function* readMessages(stream: Readable): AsyncGenerator<Reply, void> {
  const chunks: AsyncIterator<Buffer> = stream[Symbol.asyncIterator]();
  let unread: Buffer = Buffer.alloc(0);
  const take = async (size: number) => {
    const bytes = Buffer.allocUnsafeSlow(size);
    for (let filled = 0; filled < size; ) {
      if (unread.length === 0) {
        const next = await chunks.next();
        if (next.done) return undefined;
        unread = next.value;
      }
      const copied = unread.copy(bytes, filled);
      filled += copied;
      unread = unread.subarray(copied);
    }
    return bytes;
  };
  for (;;) {
    const length = await take(4);
    const head = length && (await take(length.readUInt32LE()));
    if (!head) return;
    const [header, sizes]: [Reply["header"], number[]] = JSON.parse(head.toString());
    const parts: Uint8Array[] = [];
    for (const size of sizes) {
      const part = await take(size);
      if (!part) return;
      parts.push(part);
    }
    yield { header, parts };
  }
}
