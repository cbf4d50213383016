import { CreateDeltaTable_Mode as Mode } from "../../../gen/delta/connect/commands_pb.js";
import { encodeType } from "../../protocol/data-type.js";
import type { ActionOptions } from "../connection/options.js";
import { DataFrame } from "../dataframe.js";
import type { Parts } from "../plan.js";
import { collectCell } from "../running.js";
import { readSchema, type Schema } from "../schema.js";
import type { SparkSession } from "../session.js";
import type { Row } from "../typing/rows.js";
import { checkedInt } from "../values/exact-value.js";
import { DeltaMergeBuilder } from "./merge-builder.js";
import {
  type Assignments,
  assignmentMessages,
  type Condition,
  conditionMessage,
  deltaPlan,
  due,
  runDeltaCommand,
  runRelation,
  type TableMessage,
} from "./messages.js";
import { DeltaOptimizeBuilder } from "./optimize-builder.js";
import type { AffectedRows, Commit, Detail, RestoredFiles } from "./results.js";
import { DeltaTableBuilder } from "./table-builder.js";

interface CloneOptions extends ActionOptions {
  /** By default the latest. */
  readonly asOf?: { readonly version: number | bigint } | { readonly timestamp: string };
  /** Replaces a table that is there, if it is empty. */
  readonly replace?: boolean;
  readonly properties?: Readonly<Record<string, string>>;
}

/**
 * A Delta Lake table whose rows have the type `R`. A real Spark needs Delta Connect's plug-ins for it.
 *
 * @example
 * const people = await DeltaTable.create(spark).tableName("people").addColumns("id INT, city STRING").execute();
 * await people.alias("t").merge(moves.alias("s"), "t.id = s.id")
 *   .whenMatched().updateAll()
 *   .whenNotMatched().insertAll()
 *   .execute();
 * await people.delete("city IS NULL");
 */
export class DeltaTable<R extends object = Row> {
  private readonly session: SparkSession;
  /** @internal */
  private readonly table: TableMessage;
  private readonly rows: DataFrame<R>;

  /** @internal */
  constructor(session: SparkSession, table: TableMessage, rows?: DataFrame<R>) {
    this.session = session;
    this.table = table;
    this.rows = rows ?? new DataFrame(deltaPlan(session, () => ({ case: "scan", value: { table } })));
  }

  /** The table in a folder. As with a DataFrame, it is the first action that fails if there is none. */
  static forPath<R extends object = Row>(spark: SparkSession, path: string): DeltaTable<R> {
    return new DeltaTable(spark, { accessType: { case: "path", value: { path } } });
  }

  static forName<R extends object = Row>(spark: SparkSession, name: string): DeltaTable<R> {
    return new DeltaTable(spark, { accessType: { case: "tableOrViewName", value: name } });
  }

  /** Whether a folder holds a Delta table, or lies inside one. */
  static isDeltaTable(spark: SparkSession, path: string, options?: ActionOptions): Promise<boolean> {
    const question = deltaPlan(spark, () => ({ case: "isDeltaTable", value: { path } }));
    return collectCell(question, options);
  }

  /**
   * Makes a Delta table of a Parquet table, or of a folder as in ``parquet.`/data/sales` ``, without moving its files.
   * A folder with partitions needs their columns, as in `{ partitionSchema: "year INT" }`.
   */
  static async convertToDelta<R extends object = Row>(
    spark: SparkSession,
    identifier: string,
    options: ActionOptions & { readonly partitionSchema?: Schema } = {},
  ): Promise<DeltaTable<R>> {
    const type = options.partitionSchema && encodeType(readSchema(options.partitionSchema));
    const partitionSchema = type ? ({ case: "partitionSchemaStruct", value: type } as const) : undefined;
    const plan = deltaPlan(spark, () => ({ case: "convertToDelta", value: { identifier, partitionSchema } }));
    return DeltaTable.forName(spark, await collectCell<string>(plan, options));
  }

  static create(spark: SparkSession): DeltaTableBuilder {
    return new DeltaTableBuilder(spark, { mode: Mode.CREATE, columns: [] });
  }

  static createIfNotExists(spark: SparkSession): DeltaTableBuilder {
    return new DeltaTableBuilder(spark, { mode: Mode.CREATE_IF_NOT_EXISTS, columns: [] });
  }

  static replace(spark: SparkSession): DeltaTableBuilder {
    return new DeltaTableBuilder(spark, { mode: Mode.REPLACE, columns: [] });
  }

  static createOrReplace(spark: SparkSession): DeltaTableBuilder {
    return new DeltaTableBuilder(spark, { mode: Mode.CREATE_OR_REPLACE, columns: [] });
  }

  /** The rows that the table has when an action runs. */
  toDF(): DataFrame<R> {
    return this.rows;
  }

  /** Lets conditions name its columns `alias.column`. */
  alias(alias: string): DeltaTable<R> {
    return new DeltaTable(this.session, this.table, this.rows.alias(alias));
  }

  /** Deletes the rows that meet the condition, or all. */
  async delete(where?: Condition, options?: ActionOptions): Promise<AffectedRows> {
    const build = (parts: Parts) => ({ case: "deleteFromTable", value: this.matching(where, parts) }) as const;
    return due(await runRelation<AffectedRows>(this.session, build, options));
  }

  /**
   * Changes the rows that meet the condition, or all.
   * @example await people.update({ city: "Bonn", visits: F.expr("visits + 1") }, "id = 7");
   */
  async update(assignments: Assignments<R>, where?: Condition, options?: ActionOptions): Promise<AffectedRows> {
    const build = (parts: Parts) => {
      const value = { ...this.matching(where, parts), assignments: assignmentMessages(assignments, parts) };
      return { case: "updateTable", value } as const;
    };
    return due(await runRelation<AffectedRows>(this.session, build, options));
  }

  /** Updates, deletes and inserts rows by how they match the source's, in one commit. */
  merge<Source extends object>(source: DataFrame<Source>, condition: Condition): DeltaMergeBuilder<R> {
    return new DeltaMergeBuilder({ target: this.rows.plan, source: source.plan, condition, clauses: [] });
  }

  /** The commits, the newest first. */
  history(limit?: number): DataFrame<Commit> {
    const plan = deltaPlan(this.session, () => ({ case: "describeHistory", value: { table: this.table } }));
    return limit === undefined ? new DataFrame(plan) : new DataFrame<Commit>(plan).limit(limit);
  }

  /** One row about the table and its files. */
  detail(): DataFrame<Detail> {
    return new DataFrame(deltaPlan(this.session, () => ({ case: "describeDetail", value: { table: this.table } })));
  }

  /** Brings back an earlier version, as a new commit. It gives undefined if that version is the latest. */
  restoreToVersion(version: number | bigint, options?: ActionOptions): Promise<RestoredFiles | undefined> {
    const value = { table: this.table, versionOrTimestamp: { case: "version", value: BigInt(version) } } as const;
    return runRelation<RestoredFiles>(this.session, () => ({ case: "restoreTable", value }), options);
  }

  /** The same for a time in the session's zone, such as `2024-06-01 10:00:00`. */
  restoreToTimestamp(timestamp: string, options?: ActionOptions): Promise<RestoredFiles | undefined> {
    const value = { table: this.table, versionOrTimestamp: { case: "timestamp", value: timestamp } } as const;
    return runRelation<RestoredFiles>(this.session, () => ({ case: "restoreTable", value }), options);
  }

  /** @example await sales.optimize().where("year = 2024").executeCompaction(); */
  optimize(): DeltaOptimizeBuilder<R> {
    return new DeltaOptimizeBuilder(this.session, this.table);
  }

  /** Deletes the files that no version of the last hours uses. By default that is a week. */
  vacuum(retentionHours?: number, options?: ActionOptions): Promise<void> {
    return runDeltaCommand(
      this.session,
      { case: "vacuumTable", value: { table: this.table, retentionHours } },
      options,
    );
  }

  /** Makes a table that starts with this one's files, and copies none. The target is a name, or an absolute path. */
  async shallowClone(target: string, options: CloneOptions = {}): Promise<DeltaTable<R>> {
    const { asOf, replace, properties } = options;
    const versionOrTimestamp =
      asOf && "version" in asOf
        ? ({ case: "version", value: checkedInt(Number(asOf.version), "A version") } as const)
        : asOf && ({ case: "timestamp", value: asOf.timestamp } as const);
    const value = { table: this.table, target, isShallow: true, versionOrTimestamp, replace, properties };
    await runDeltaCommand(this.session, { case: "cloneTable", value }, options);
    return /^([\w+.-]+:)?[/\\]/.test(target)
      ? DeltaTable.forPath(this.session, target)
      : DeltaTable.forName(this.session, target);
  }

  /** Writes lists of the table's files, for engines that cannot read its log. */
  generate(mode: "symlink_format_manifest", options?: ActionOptions): Promise<void> {
    return runDeltaCommand(this.session, { case: "generate", value: { table: this.table, mode } }, options);
  }

  /** Raises the versions of Delta's protocol that readers and writers must know. */
  upgradeTableProtocol(readerVersion: number, writerVersion: number, options?: ActionOptions): Promise<void> {
    const value = { table: this.table, readerVersion, writerVersion };
    return runDeltaCommand(this.session, { case: "upgradeTableProtocol", value }, options);
  }

  /** Adds a feature, such as `deletionVectors`, to the table's protocol. A table property turns it on. */
  addFeatureSupport(featureName: string, options?: ActionOptions): Promise<void> {
    const value = { table: this.table, featureName };
    return runDeltaCommand(this.session, { case: "addFeatureSupport", value }, options);
  }

  dropFeatureSupport(featureName: string, options?: ActionOptions & { truncateHistory?: boolean }): Promise<void> {
    const value = { table: this.table, featureName, truncateHistory: options?.truncateHistory };
    return runDeltaCommand(this.session, { case: "dropFeatureSupport", value }, options);
  }

  /** @internal */
  private matching(where: Condition | undefined, parts: Parts) {
    return { target: parts.input(this.rows.plan), condition: conditionMessage(where, parts) };
  }
}
