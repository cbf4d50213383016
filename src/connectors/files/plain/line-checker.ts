// A worker thread that tells whether every line in some stretches of files matches a regular expression.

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
  readonly pattern: string;
  readonly ending: string;
  readonly usesAutomaton: boolean;
}

const { stretches, taken, pattern, ending, usesAutomaton }: CheckerJob = workerData;
/** No line may be longer. Strings of this size are also cheap for the heap. */
const buffer = Buffer.allocUnsafe(96 * 1024);
const matcher = usesAutomaton ? new LineAutomaton(pattern, buffer.length + ending.length) : backtracker();

function backtracker(): Pick<LineAutomaton, "accepts"> {
  const lines = new RegExp(`(?:${pattern})+`, "y");
  return {
    accepts(text) {
      lines.lastIndex = 0;
      return lines.test(text.toString("latin1")) && lines.lastIndex === text.length;
    },
  };
}

function check(readAt: (position: number) => Buffer, { start, end }: Stretch): boolean {
  const first = readAt(start);
  if (!first.includes(10)) return first.length < buffer.length;
  for (let position = start + first.indexOf(10) + 1; position <= end; ) {
    const bytes = readAt(position);
    const isLast = bytes.length < buffer.length;
    const lines = isLast ? bytes : bytes.subarray(0, bytes.lastIndexOf(10) + 1);
    if (lines.length === 0) return isLast;
    const whole = lines.at(-1) === 10 ? lines : Buffer.concat([lines, Buffer.from(ending)]);
    if (!isUtf8(lines) || !matcher.accepts(whole)) return false;
    position += lines.length;
  }
  return true;
}

function checkAll(): boolean {
  for (let index = Atomics.add(taken, 0, 1); index < stretches.length; index = Atomics.add(taken, 0, 1)) {
    if (!withBlockingReads(stretches[index].path, buffer, (readAt) => check(readAt, stretches[index]))) return false;
  }
  return true;
}

parentPort?.postMessage(checkAll());
