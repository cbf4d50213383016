// A worker thread that tells whether every line in some stretches of files matches a regular expression, and
// counts the records.

import { isUtf8 } from "node:buffer";
import { parentPort, workerData } from "node:worker_threads";
import { withBlockingReads } from "../../../storage/local/blocking-reads.js";
import { LineAutomaton } from "./line-automaton.js";

/** Its lines are those that start after `start`, up to `end`. */
interface Stretch {
  readonly path: string;
  readonly start: number;
  readonly end: number;
}

export interface CheckerJob {
  readonly stretches: readonly Stretch[];
  /** How many stretches the threads have taken between them. */
  readonly taken: Int32Array;
  /** Gets the number of records in each stretch. */
  readonly counts: Int32Array;
  readonly pattern: string;
  readonly ending: string;
  readonly usesAutomaton: boolean;
  readonly spansLines: boolean;
}

const { stretches, taken, counts, pattern, ending, usesAutomaton, spansLines }: CheckerJob = workerData;
/** No line may be longer. Strings of this size are also cheap for the heap. */
const buffer = Buffer.allocUnsafe(96 * 1024);
const matchedLength = usesAutomaton ? automaton() : backtracker();

// Each gives the length of the whole records at the start of a text.

function automaton(): (text: Buffer) => number {
  const lines = new LineAutomaton(pattern, buffer.length + ending.length);
  return (text) => (lines.accepts(text) ? text.length : 0);
}

function backtracker(): (text: Buffer) => number {
  const records = new RegExp(`(?:${pattern})+`, "y");
  return (text) => {
    records.lastIndex = 0;
    return records.test(text.toString("latin1")) ? records.lastIndex : 0;
  };
}

const spanningRecord = spansLines ? new RegExp(pattern, "y") : undefined;

/** How many of these whole records start up to `last`, leaving out empty lines. */
function recordsIn(records: Buffer, last: number): number {
  const text = spanningRecord ? records.toString("latin1") : "";
  let count = 0;
  for (let start = 0, end = 0; start < records.length && start <= last; start = end) {
    if (spanningRecord) spanningRecord.lastIndex = start;
    end = spanningRecord?.test(text) ? spanningRecord.lastIndex : records.indexOf(10, start) + 1;
    if (end - start > ending.length) count++;
  }
  return count;
}

function check(readAt: (position: number) => Buffer, index: number): boolean {
  const { start, end } = stretches[index];
  const first = readAt(start);
  if (!first.includes(10)) return first.length < buffer.length;
  for (let position = start + first.indexOf(10) + 1; position <= end; ) {
    const bytes = readAt(position);
    const isLast = bytes.length < buffer.length;
    const lines = isLast ? bytes : bytes.subarray(0, bytes.lastIndexOf(10) + 1);
    if (lines.length === 0) return isLast;
    const whole = lines.at(-1) === 10 ? lines : Buffer.concat([lines, Buffer.from(ending)]);
    const matched = isUtf8(lines) ? matchedLength(whole) : 0;
    // The last record may go on in the next piece.
    if (matched === 0 || (matched < whole.length && !spansLines)) return false;
    counts[index] += recordsIn(whole.subarray(0, matched), end - position);
    position += Math.min(matched, lines.length);
  }
  return true;
}

function checkAll(): boolean {
  for (let index = Atomics.add(taken, 0, 1); index < stretches.length; index = Atomics.add(taken, 0, 1)) {
    if (!withBlockingReads(stretches[index].path, buffer, (readAt) => check(readAt, index))) return false;
  }
  return true;
}

parentPort?.postMessage(checkAll());
