import type { ActionOptions } from "../connection/options.js";
import type { SparkSession } from "../session.js";
import type { Row } from "../typing/rows.js";
import { due, runRelation, type TableMessage } from "./messages.js";
import type { OptimizedFiles } from "./results.js";

/** What `DeltaTable.optimize` gives. */
export class DeltaOptimizeBuilder<R extends object = Row> {
  private readonly session: SparkSession;
  /** @internal */
  private readonly request: { readonly table: TableMessage; readonly partitionFilters: string[] };

  /** @internal */
  constructor(session: SparkSession, table: TableMessage, partitionFilters: string[] = []) {
    this.session = session;
    this.request = { table, partitionFilters };
  }

  /** Only the partitions that meet a condition, which is SQL over partition columns. */
  where(partitionFilter: string): DeltaOptimizeBuilder<R> {
    const { table, partitionFilters } = this.request;
    return new DeltaOptimizeBuilder(this.session, table, [...partitionFilters, partitionFilter]);
  }

  /** Joins small files into large ones. */
  executeCompaction(options?: ActionOptions): Promise<OptimizedFiles> {
    return this.executeZOrderBy([], options);
  }

  /** Rewrites the files so that rows with near values of these columns lie together, and filters skip more files. */
  async executeZOrderBy(
    columns: readonly ((keyof R & string) | `${string}.${string}`)[],
    options?: ActionOptions,
  ): Promise<OptimizedFiles> {
    if (!Array.isArray(columns)) throw new TypeError("Give the columns as an array.");
    const value = { ...this.request, zorderColumns: [...columns] };
    return due(await runRelation<OptimizedFiles>(this.session, () => ({ case: "optimizeTable", value }), options));
  }
}
