import type { MessageInitShape } from "@bufbuild/protobuf";
import * as pb from "../../gen/spark/connect/commands_pb.js";
import { chosen, mergedOptions, type SourceOptions } from "./choices.js";
import type { ActionOptions } from "./connection/options.js";
import { type Path, pathText } from "./paths.js";
import type { Plan } from "./plan.js";
import { runCommand } from "./running.js";
import { checkedInt } from "./values/exact-value.js";

type Write = Omit<MessageInitShape<typeof pb.WriteOperationSchema>, "$typeName" | "$unknown">;

const { APPEND, OVERWRITE, ERROR_IF_EXISTS, IGNORE } = pb.WriteOperation_SaveMode;
const MODES = {
  append: APPEND,
  overwrite: OVERWRITE,
  error: ERROR_IF_EXISTS,
  errorifexists: ERROR_IF_EXISTS,
  ignore: IGNORE,
};

/** What `DataFrame.write` gives. Each setting returns a new writer. `Name` is the DataFrame's column names. */
export class DataFrameWriter<Name extends string = string> {
  private readonly plan: Plan;
  private readonly write: Write;

  /** @internal */
  constructor(plan: Plan, write: Write = {}) {
    this.plan = plan;
    this.write = write;
  }

  format(source: string): DataFrameWriter<Name> {
    return this.with({ source });
  }

  /** What to do if the target exists. By default it is an error. */
  mode(mode: "append" | "overwrite" | "error" | "errorifexists" | "ignore"): DataFrameWriter<Name> {
    return this.with({ mode: chosen(mode, MODES, "The mode") });
  }

  option(name: string, value: SourceOptions[string]): DataFrameWriter<Name> {
    return this.options({ [name]: value });
  }

  options(options: SourceOptions): DataFrameWriter<Name> {
    return this.with({ options: mergedOptions(this.write.options, options) });
  }

  /** Writes a folder for each value of these columns. */
  partitionBy(...partitioningColumns: Name[]): DataFrameWriter<Name> {
    return this.with({ partitioningColumns });
  }

  bucketBy(count: number, ...bucketColumnNames: Name[]): DataFrameWriter<Name> {
    return this.with({ bucketBy: { numBuckets: checkedInt(count, "The number of buckets"), bucketColumnNames } });
  }

  /** Sorts the rows of each bucket. */
  sortBy(...sortColumnNames: Name[]): DataFrameWriter<Name> {
    return this.with({ sortColumnNames });
  }

  clusterBy(...clusteringColumns: Name[]): DataFrameWriter<Name> {
    return this.with({ clusteringColumns });
  }

  /** Writes with the chosen format. Sources such as `jdbc` take no path. */
  save(path?: Path, options?: ActionOptions): Promise<void> {
    return this.run(path === undefined ? undefined : { case: "path", value: pathText(path) }, options);
  }

  parquet(path: Path, options?: ActionOptions): Promise<void> {
    return this.format("parquet").save(path, options);
  }

  csv(path: Path, options?: ActionOptions): Promise<void> {
    return this.format("csv").save(path, options);
  }

  json(path: Path, options?: ActionOptions): Promise<void> {
    return this.format("json").save(path, options);
  }

  /** Writes a line for each row of one string column. */
  text(path: Path, options?: ActionOptions): Promise<void> {
    return this.format("text").save(path, options);
  }

  /** Creates a table or, by the mode, adds to it. Columns pair up by name. */
  saveAsTable(tableName: string, options?: ActionOptions): Promise<void> {
    const saveMethod = pb.WriteOperation_SaveTable_TableSaveMethod.SAVE_AS_TABLE;
    return this.run({ case: "table", value: { tableName, saveMethod } }, options);
  }

  /** Adds to a table that exists. Columns pair up by position. */
  insertInto(tableName: string, options?: ActionOptions): Promise<void> {
    const saveMethod = pb.WriteOperation_SaveTable_TableSaveMethod.INSERT_INTO;
    return this.run({ case: "table", value: { tableName, saveMethod } }, options);
  }

  private with(change: Write): DataFrameWriter<Name> {
    return new DataFrameWriter(this.plan, { ...this.write, ...change });
  }

  private async run(saveType: Write["saveType"], options: ActionOptions = {}): Promise<void> {
    // Readers take a format's options in this place, so the mistake is an easy one, and would change the files.
    const stray = Object.keys(options).find((name) => name !== "signal" && name !== "onProgress");
    if (stray) throw new TypeError(`Give ${stray} to the writer's option() or mode().`);
    await runCommand(
      this.plan.session,
      ({ input }) => ({ case: "writeOperation", value: { ...this.write, saveType, input: input(this.plan) } }),
      options,
    );
  }
}
