import { tmpdir } from "node:os";
import { invalidUtf8, isUnexplained, scalarSubqueryTooManyRows } from "../errors/execution-errors.js";
import { FAILING_ARGUMENT, Fallback, OUT_OF_MEMORY, WIDE_DECIMAL } from "../errors/fallback.js";
import { isError } from "../errors/is-error.js";
import {
  arithmeticError,
  internalError,
  isDataError,
  type QueryError,
  sparkException,
  tooLarge,
  unsupported,
} from "../errors/query-error.js";
import type { Kernel } from "../evaluator/kernel.js";
import { HUGE_TOTAL } from "../functions/aggregates/engine-totals.js";
import type { QueryClock } from "../functions/definition.js";
import { type Sql, sql } from "../functions/sql.js";
import type { EngineScan, LocalRows } from "../plan/plan.js";
import type { DataType } from "../types/data-type.js";
import type { KernelFunctions } from "./kernel-functions.js";
import { KernelScheduler } from "./kernel-scheduler.js";
import { castSql } from "./sql-text.js";
import { dropStage, isOutOfMemory, type Stage } from "./stages.js";
import { THREADS } from "./threads.js";

export interface Upload {
  readonly table: string;
  readonly types: readonly DataType[];
  readonly rows: LocalRows;
}

/** What DuckDB says where a lowering has speculated wrongly, and the reason to fall back. */
const SPECULATION_FAILURES = [
  ["DECIMAL(18", WIDE_DECIMAL],
  ["Overflow in HUGEINT addition", HUGE_TOTAL],
];

let lastTable = 0;

export function newTableName(): string {
  return `t${++lastTable}`;
}

/** What one engine statement needs besides its text, and how to read its failure. */
export class Statement {
  readonly uploads: Upload[] = [];
  readonly stages: Stage[] = [];
  readonly scans = new Set<EngineScan>();
  /** Whether some kernel gets every row of its operator, and not only those that a lowering leaves to it. */
  leansOnKernels = false;
  streamsRange = false;
  /** Whether it has groups that another attempt could take in slices. */
  maySlice = false;
  readonly scheduler: KernelScheduler;
  private readonly kernelIds: number[] = [];
  private readonly raisable: Error[] = [];
  private kernelFailure: unknown;
  private isEager = false;
  private lastName = 0;

  constructor(
    private readonly kernels: KernelFunctions,
    readonly clock: QueryClock,
    /** Why earlier attempts were given up. No lowering may speculate on these again. */
    readonly fallbacks: ReadonlySet<string>,
  ) {
    this.scheduler = new KernelScheduler(kernels.workers);
  }

  get threads(): number {
    return this.streamsRange ? THREADS.forRange : this.leansOnKernels ? THREADS.forKernels : THREADS.usual;
  }

  get hasFailedKernel(): boolean {
    return this.kernelFailure !== undefined;
  }

  /** Grows with each piece of SQL made that may raise an error. */
  get fallibleCalls(): number {
    return this.kernelIds.length + this.raisable.length;
  }

  /** Asks to compute a call's arguments even beside a NULL. If so, an error in the data is checked by a fallback. */
  computesAllArguments(): boolean {
    this.isEager = !this.fallbacks.has(FAILING_ARGUMENT);
    return this.isEager;
  }

  newName(prefix: Sql): Sql {
    return sql`${prefix}${++this.lastName}`;
  }

  /** `args` gives the SQL for each of the kernel's inputs. It ignores any `extras`. */
  callKernel(kernel: Kernel, args: readonly Sql[], type: DataType, volatile = false, ...extras: Sql[]): Sql {
    const onError = (error: unknown) => {
      this.kernelFailure ??= error;
    };
    // The kernel reads raw memory, so it must get exactly the types that it expects.
    const inputs = args.map((arg, i) => castSql(arg, kernel.inputs[i].type));
    const call = this.kernels.install({ kernel, type, volatile, scheduler: this.scheduler, onError }, [
      ...inputs,
      ...extras,
    ]);
    this.kernelIds.push(call.id);
    return call.sql;
  }

  /** A call that lets other clients in once for each batch. The column only keeps the engine from folding it. */
  turnstile(column: Sql): Sql {
    return sql`${sql.raw(this.kernels.turnstile)}(${column})`;
  }

  raise(error: QueryError | Fallback): Sql {
    return sql`error('raised ${this.raisable.push(error) - 1}')`;
  }

  upload(types: readonly DataType[], rows: LocalRows): Sql {
    const table = newTableName();
    this.uploads.push({ table, types, rows });
    return sql.raw(table);
  }

  /** Gives the name of a table that will hold the query's rows. */
  stage(query: Sql, how: Pick<Stage, "order" | "slices"> = {}): Sql {
    const table = sql.raw(newTableName());
    this.stages.push({ table, query, ...how, parts: [] });
    return table;
  }

  /** The statements that drop what was made for this one alone. */
  get cleanUp(): string {
    const uploads = this.uploads.map(({ table }) => `DROP TABLE IF EXISTS ${table};`);
    return [...uploads, ...this.stages.map(dropStage)].join("");
  }

  /** Ends the workers that are busy for it, whom the engine's threads would otherwise go on waiting for. */
  stopWorkers(): void {
    this.scheduler.end();
  }

  release(): void {
    this.stopWorkers();
    for (const id of this.kernelIds) this.kernels.uninstall(id);
  }

  /** The error that Spark would give in place of the engine's. */
  async explain(error: unknown): Promise<unknown> {
    const failure = await this.failureOf(error);
    return this.isEager && isDataError(failure) ? new Fallback(FAILING_ARGUMENT, failure) : failure;
  }

  private async failureOf(error: unknown): Promise<unknown> {
    if (this.kernelFailure) return this.kernelFailure;
    const raised = isError(error) && /^Invalid Input Error: raised (\d+)/.exec(error.message);
    if (raised) return this.raisable[Number(raised[1])];
    const [, reason] = SPECULATION_FAILURES.find(([sign]) => isError(error) && error.message.includes(sign)) ?? [];
    if (reason && !this.fallbacks.has(reason)) return new Fallback(reason);
    const failure = translateFailure(error);
    if (this.maySlice && isOutOfMemory(error) && isError(failure) && !this.fallbacks.has(OUT_OF_MEMORY))
      return new Fallback(OUT_OF_MEMORY, failure);
    // A damaged file can make DuckDB's readers say almost anything.
    if (isUnexplained(failure)) for (const scan of this.scans) await scan.diagnose?.();
    return failure;
  }
}

/** DuckDB's failures are plain `Error`s; any other kind is ours, and passes through. */
export function translateFailure(error: unknown): unknown {
  return isError(error) && error.constructor.name === "Error" ? translate(error.message.split("\n")[0]) : error;
}

function temporaryDiskFull(): QueryError {
  const detail = `The query spills more than the disk of ${tmpdir()} has room for. Free some space, or set TMPDIR.`;
  return sparkException("EMBERLINE_LIMIT_EXCEEDED", detail, { what: "temporary disk space" });
}

function translate(message: string): QueryError {
  const overflow = /Overflow in (addition|subtraction|multiplication) of INT(8|16) \((\S+) (.) (\S+)\)/.exec(message);
  if (overflow) {
    const [, operation, , value1, symbol, value2] = overflow;
    const functionName = `try_${{ addition: "add", subtraction: "subtract" }[operation] ?? "multiply"}`;
    const detail = `${value1} ${symbol} ${value2} overflows. ${functionName} gives NULL instead.`;
    return arithmeticError("BINARY_ARITHMETIC_OVERFLOW", detail, { value1, symbol, value2, functionName });
  }
  if (/^Out of Range Error: Overflow in \w+ of DECIMAL/.test(message)) {
    const parameters = { value: "The result", precision: "38", scale: "", config: '"spark.sql.ansi.enabled"' };
    return arithmeticError("NUMERIC_VALUE_OUT_OF_RANGE.WITH_SUGGESTION", "The result has over 38 digits.", parameters);
  }
  if (/^Out of Range Error: Overflow/.test(message)) {
    const parameters = { message: "overflow", alternative: "", config: '"spark.sql.ansi.enabled"' };
    return arithmeticError("ARITHMETIC_OVERFLOW", "The result does not fit its type.", parameters);
  }
  if (message.includes("More than one row returned by a subquery")) return scalarSubqueryTooManyRows();
  if (message.includes("Invalid string encoding")) return invalidUtf8();
  if (message.startsWith("Parser Error: memory exhausted")) return tooLarge("The query is nested too deeply");
  // DuckDB takes the disk's free space as its limit for spilling, and calls reaching it a lack of memory.
  if (/failed to offload data block|emberline-spill-.*No space left/.test(message)) return temporaryDiskFull();
  if (message.startsWith("Out of Memory Error")) {
    return sparkException("EMBERLINE_LIMIT_EXCEEDED", "The query needs more memory than --memory-limit allows.", {
      what: "memory",
    });
  }
  if (/^(IO|Invalid) Error|Failed to read file|Parquet|TProtocolException|magic bytes/.test(message)) {
    const path = /["']([^"']*\/[^"']*)["']/.exec(message)?.[1] ?? "";
    const detail = message.replace(/^[\w ]+ Error: /, "");
    return sparkException("FAILED_READ_FILE.NO_HINT", `A file could not be read or written: ${detail}`, { path });
  }
  if (/^Not implemented Error.*correlated/.test(message)) {
    return unsupported("an outer, semi or anti join inside a correlated subquery, on this much data");
  }
  return internalError(`The engine could not run this query: ${message}`);
}
