import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { cancelled } from "../../../errors/execution-errors.js";
import { workerFile } from "../../../evaluator/worker-files.js";
import type { RunOptions } from "../../../execution/executor.js";
import type { Options } from "../../../plan/relation-node.js";
import { lifetime, mapConcurrently } from "../../../storage/concurrency.js";
import { errorCode } from "../../../storage/errors.js";
import { CORES } from "../../../types/cores.js";
import type { FileContext } from "../context.js";
import { totalSize } from "../engine-paths.js";
import { FileCache } from "../file-cache.js";
import { compressionOf } from "../lines/compression.js";
import type { DataFile } from "../listing.js";
import { MOST_COMPRESSED_BYTES, plainCopies } from "./copies.js";
import type { CheckerJob } from "./line-checker.js";
import { TIME_OPTIONS } from "./times.js";

/** Below this our own readers are done before the threads that check the lines have started. */
const LEAST_BYTES = 2 << 20;
const USUAL_EXPANSION = 4;
const MOST_PATTERN_LENGTH = 500_000;
const BYTES_PER_THREAD = 32 << 20;
/** An automaton is quicker than V8's matcher once it has learnt its states, which takes longer the longer the pattern. */
const LEAST_AUTOMATON_BYTES = 128 << 20;
const MOST_AUTOMATON_PATTERN_LENGTH = 12_000;
const STRETCH_BYTES = 16 << 20;

const COMMON_OPTIONS =
  "path basepath recursivefilelookup pathglobfilter modifiedbefore modifiedafter mode timezone columnnameofcorruptrecord".split(
    " ",
  );

/** Whether a check of the lines could succeed and pay. An option that is not known might change what a line means. */
export function isWorthChecking(
  files: readonly DataFile[],
  options: Options,
  known: readonly string[],
  run: RunOptions,
): boolean {
  const isKnown = ([name, value]: [string, string | undefined]) =>
    [COMMON_OPTIONS, TIME_OPTIONS, known].some((names) => names.includes(name)) ||
    (name === "encoding" && value?.toLowerCase() === "utf-8");
  const compressed = totalSize(files.filter(({ path }) => compressionOf(path)));
  return (
    totalSize(files) + (USUAL_EXPANSION - 1) * compressed >= (run.engine === "duckdb" ? 1 : LEAST_BYTES) &&
    compressed <= MOST_COMPRESSED_BYTES &&
    Object.entries(options).every(isKnown) &&
    files.every(({ size }) => size > 0)
  );
}

/** As Latin-1, with its ending. Empty if there is no whole line of UTF-8. */
export function firstLine(bytes: Buffer): string {
  const line = bytes.subarray(0, bytes.indexOf(10) + 1);
  return isUtf8(line) ? line.toString("latin1") : "";
}

export function allMatch(lines: Iterable<string>, pattern: string): boolean {
  if (pattern.length > MOST_PATTERN_LENGTH) return false;
  try {
    const expression = new RegExp(`^${pattern}`);
    return [...lines].every((line) => expression.test(line));
  } catch (error) {
    if (isTooLarge(error)) return false;
    throw error;
  }
}

/** V8 has limits of its own, which it reports as faults of syntax. */
function isTooLarge(error: unknown): boolean {
  return (
    error instanceof Error && error.name === "SyntaxError" && /too large|stack overflow/i.test(error.message.slice(-40))
  );
}

export interface LineCheck {
  /** For a line with its ending. */
  readonly pattern: string;
  readonly ending: string;
  /** Set where a match may hold several lines. One thread then checks each file, from its start. */
  readonly spansLines?: boolean;
  /** What a match shows, in parts that add up across checks. The first says what the others are about. */
  readonly claims: readonly string[];
}

/** What has been shown of each file, so that only the first query of a column pays for the check. */
const proofs = new FileCache<{ readonly claims: Set<string>; laterRecords: number }>(2000);

/** If all lines of the files match, but for the first of each, gives how many records those are. */
export async function proveLaterLines(
  files: readonly DataFile[],
  check: LineCheck,
  context: FileContext,
): Promise<number | undefined> {
  const { storage, run } = context;
  const subject = createHash("sha256").update(check.claims[0]).digest("base64");
  const claims = [subject, ...check.claims.slice(1).map((claim) => subject + claim)];
  const checking = lifetime(run.signal);
  try {
    const unknown = async () => ({ claims: new Set<string>(), laterRecords: 0 });
    const known = await mapConcurrently(files, ({ path }) => proofs.get(path, storage, unknown));
    const unproven = known.flatMap((proven, i) => (claims.every((claim) => proven.claims.has(claim)) ? [] : [i]));
    const local = await plainCopies(
      unproven.map((i) => files[i]),
      context,
      checking.signal,
    );
    const counts = local && (local.length > 0 ? await laterRecords(local, check, run) : []);
    if (!counts) return undefined;
    for (const [place, i] of unproven.entries()) known[i].laterRecords = counts[place];
    for (const proven of known) for (const claim of claims) proven.claims.add(claim);
    return known.reduce((total, proven) => total + proven.laterRecords, 0);
  } catch (error) {
    if (run.signal.aborted) throw cancelled();
    // Our own reader reports a file that cannot be read.
    if (errorCode(error)?.match(/^E[A-Z]+$/) || isTooLarge(error)) return undefined;
    throw error;
  } finally {
    checking.end();
  }
}

/** The number for each file; undefined if some line does not match. */
async function laterRecords(
  files: readonly DataFile[],
  { pattern, ending, spansLines = false }: LineCheck,
  { signal, engine }: RunOptions,
): Promise<number[] | undefined> {
  const stretchBytes = spansLines ? Number.MAX_SAFE_INTEGER : STRETCH_BYTES;
  const stretches = files.flatMap(({ path, size }, file) =>
    Array.from({ length: Math.ceil(size / stretchBytes) }, (_, i) => ({
      file,
      path,
      start: i * stretchBytes,
      end: Math.min(size, (i + 1) * stretchBytes),
    })),
  );
  const count = Math.min(CORES, stretches.length, Math.ceil(totalSize(files) / BYTES_PER_THREAD));
  const isLarge = engine === "duckdb" || totalSize(files) >= LEAST_AUTOMATON_BYTES;
  const usesAutomaton = isLarge && !spansLines && pattern.length <= MOST_AUTOMATON_PATTERN_LENGTH;
  const taken = new Int32Array(new SharedArrayBuffer(4));
  const counts = new Int32Array(new SharedArrayBuffer(4 * stretches.length));
  const workerData: CheckerJob = { stretches, taken, counts, pattern, ending, usesAutomaton, spansLines };
  const workers = Array.from({ length: count }, () => new Worker(workerFile("line-checker"), { workerData }));
  try {
    const allMatched = await new Promise((resolve, reject) => {
      const answers = workers.map(async (worker) => {
        const [matches] = await once(worker, "message", { signal });
        if (matches !== true) resolve(false);
      });
      Promise.all(answers).then(() => resolve(true), reject);
    });
    const totals = files.map(() => 0);
    for (const [i, { file }] of stretches.entries()) totals[file] += counts[i];
    return allMatched ? totals : undefined;
  } finally {
    for (const worker of workers) void worker.terminate();
  }
}
