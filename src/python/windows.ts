import { writeArrow } from "../arrow/write.js";
import { type Batch, batchOfRows, batchRows, vectorValues } from "../types/batch.js";
import type { DataType } from "../types/data-type.js";
import { type HashKey, hashKey } from "../types/ordering.js";
import type { Row, Value } from "../types/value.js";
import type { Rows } from "./exchange.js";
import type { PythonHost } from "./host.js";
import { exchange, rowsOf, type Task } from "./task.js";

const FRAMES_PER_MESSAGE = 100;

interface Partition {
  /** The function's arguments, in the window's order. */
  readonly rows: Row[];
  /** By the frame's end and size. Rows with the same frame share one call. */
  readonly frames: Map<string, Frame>;
}

interface Frame {
  readonly start: number;
  readonly size: number;
  result: Value;
}

/**
 * Calls an aggregate function for the frame of each row. The input has the members of `PythonFrame` and then the
 * arguments, in any order of rows, so nothing can be sent until all of it has come.
 */
export async function* windowResults(
  host: PythonHost,
  task: Task,
  types: readonly DataType[],
  input: AsyncIterable<Batch>,
  signal: AbortSignal,
): AsyncGenerator<Batch> {
  const keyOf = hashKey(types[0]);
  const partitions = new Map<HashKey, Partition>();
  const framesOfRows: Frame[][] = [];
  const place = ([keys, position, end, size, ...args]: Row): Frame => {
    const key = keyOf(keys);
    const partition: Partition = partitions.get(key) ?? { rows: [], frames: new Map() };
    const frame = partition.frames.get(`${end} ${size}`) ?? {
      start: Number(end) - Number(size),
      size: Number(size),
      result: null,
    };
    partitions.set(key, partition);
    partition.rows[Number(position) - 1] = args;
    partition.frames.set(`${end} ${size}`, frame);
    return frame;
  };
  for await (const batch of input) framesOfRows.push(batchRows(batch, types).map(place));

  const asked = [...partitions.values()].flatMap(({ frames }) => [...frames.values()]);
  let answered = 0;
  for await (const { columns, length } of rowsOf(
    exchange(host, task, () => messages(partitions.values(), task), signal),
  )) {
    for (const result of vectorValues(columns[0], task.output[0].type, length)) asked[answered++].result = result;
  }
  for (const frames of framesOfRows) yield { length: frames.length, columns: [frames.map(({ result }) => result)] };
}

async function* messages(partitions: Iterable<Partition>, { inputs: [fields], settings }: Task): AsyncGenerator<Rows> {
  const pending: Partition[] = [];
  const message = (): Rows => {
    const sent = pending.splice(0);
    const frames = sent.map(({ frames }) => [...frames.values()].map(({ start, size }) => [start, size] as const));
    const batches = sent.map(({ rows }) => batchOfRows(rows, fields.length));
    return {
      header: { kind: "rows", groups: [batches.map(({ length }) => length)], frames },
      parts: [writeArrow(fields, batches, settings.timeZone)],
    };
  };
  let frameCount = 0;
  for (const partition of partitions) {
    pending.push(partition);
    frameCount += partition.frames.size;
    if (frameCount < FRAMES_PER_MESSAGE) continue;
    yield message();
    frameCount = 0;
  }
  if (pending.length > 0) yield message();
}
