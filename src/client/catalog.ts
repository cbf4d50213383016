import type { MessageInitShape } from "@bufbuild/protobuf";
import type { CatalogSchema } from "../../gen/spark/connect/catalog_pb.js";
import { encodeType } from "../protocol/data-type.js";
import type { CatalogInfo, ColumnInfo, DatabaseInfo, FunctionInfo, TableInfo } from "./catalog-entries.js";
import { optionTexts, type SourceOptions } from "./choices.js";
import { DataFrame } from "./dataframe.js";
import { type Path, pathText } from "./paths.js";
import { buildPlan, type Plan } from "./plan.js";
import { collectArrays, collectCell } from "./running.js";
import { readSchema, type Schema } from "./schema.js";
import type { SparkSession } from "./session.js";
import { encodeStorageLevel, type StorageLevel } from "./storage-level.js";

type Call = MessageInitShape<typeof CatalogSchema>["catType"];

interface TableDefinition {
  /** Makes it an external table over these files. */
  readonly path?: Path;
  /** The format, such as `parquet`. */
  readonly source?: string;
  readonly schema?: Schema;
  readonly description?: string;
  readonly options?: SourceOptions;
}

/**
 * What `SparkSession.catalog` gives. Names may be qualified, and are read as in SQL. In a pattern, `*` stands for any
 * text and `|` parts alternatives.
 */
export class Catalog {
  private readonly session: SparkSession;

  /** @internal */
  constructor(session: SparkSession) {
    this.session = session;
  }

  currentCatalog(): Promise<string> {
    return this.ask({ case: "currentCatalog", value: {} });
  }

  setCurrentCatalog(catalogName: string): Promise<void> {
    return this.run({ case: "setCurrentCatalog", value: { catalogName } });
  }

  listCatalogs(pattern?: string): Promise<CatalogInfo[]> {
    return this.list({ case: "listCatalogs", value: { pattern } });
  }

  currentDatabase(): Promise<string> {
    return this.ask({ case: "currentDatabase", value: {} });
  }

  setCurrentDatabase(dbName: string): Promise<void> {
    return this.run({ case: "setCurrentDatabase", value: { dbName } });
  }

  listDatabases(pattern?: string): Promise<DatabaseInfo[]> {
    return this.list({ case: "listDatabases", value: { pattern } });
  }

  getDatabase(dbName: string): Promise<DatabaseInfo> {
    return this.get({ case: "getDatabase", value: { dbName } });
  }

  databaseExists(dbName: string): Promise<boolean> {
    return this.ask({ case: "databaseExists", value: { dbName } });
  }

  createDatabase(
    dbName: string,
    options: { ifNotExists?: boolean; properties?: Record<string, string> } = {},
  ): Promise<void> {
    return this.run({ case: "createDatabase", value: { ...options, dbName } });
  }

  /** With `cascade`, its tables go too. */
  dropDatabase(dbName: string, options: { ifExists?: boolean; cascade?: boolean } = {}): Promise<void> {
    return this.run({ case: "dropDatabase", value: { ...options, dbName } });
  }

  /** The tables and views of a database, by default the current one, and the temporary views. */
  listTables(dbName?: string, pattern?: string): Promise<TableInfo[]> {
    return this.list({ case: "listTables", value: { dbName, pattern } });
  }

  listViews(dbName?: string, pattern?: string): Promise<TableInfo[]> {
    return this.list({ case: "listViews", value: { dbName, pattern } });
  }

  getTable(tableName: string): Promise<TableInfo> {
    return this.get({ case: "getTable", value: { tableName } });
  }

  tableExists(tableName: string): Promise<boolean> {
    return this.ask({ case: "tableExists", value: { tableName } });
  }

  listColumns(tableName: string): Promise<ColumnInfo[]> {
    return this.list({ case: "listColumns", value: { tableName } });
  }

  /** Each partition, written as in `year=2024/month=2`. */
  async listPartitions(tableName: string): Promise<string[]> {
    return (await collectArrays<[string]>(this.plan({ case: "listPartitions", value: { tableName } }))).flat();
  }

  async getTableProperties(tableName: string): Promise<Record<string, string>> {
    const plan = this.plan({ case: "getTableProperties", value: { tableName } });
    return Object.fromEntries(await collectArrays<[string, string]>(plan));
  }

  /** The CREATE TABLE statement that would make the table again. */
  getCreateTableString(tableName: string): Promise<string> {
    return this.ask({ case: "getCreateTableString", value: { tableName } });
  }

  async createTable(tableName: string, { schema, options, path, ...rest }: TableDefinition = {}): Promise<DataFrame> {
    const value = {
      ...rest,
      tableName,
      path: path && pathText(path),
      options: optionTexts(options),
      schema: schema ? encodeType(readSchema(schema)) : undefined,
    };
    // The call's own rows are the table's, and only its effect is wanted.
    await new DataFrame(this.plan({ case: "createTable", value })).take(0);
    return this.session.table(tableName);
  }

  dropTable(tableName: string, options: { ifExists?: boolean; purge?: boolean } = {}): Promise<void> {
    return this.run({ case: "dropTable", value: { ...options, tableName } });
  }

  truncateTable(tableName: string): Promise<void> {
    return this.run({ case: "truncateTable", value: { tableName } });
  }

  /** Computes the statistics that the planner uses. With `noScan`, only the size in bytes. */
  analyzeTable(tableName: string, options: { noScan?: boolean } = {}): Promise<void> {
    return this.run({ case: "analyzeTable", value: { ...options, tableName } });
  }

  /** Adds the partitions whose folders exist but that the catalog does not know. */
  recoverPartitions(tableName: string): Promise<void> {
    return this.run({ case: "recoverPartitions", value: { tableName } });
  }

  dropView(viewName: string, options: { ifExists?: boolean } = {}): Promise<void> {
    return this.run({ case: "dropView", value: { ...options, viewName } });
  }

  /** Tells whether there was such a view. */
  dropTempView(viewName: string): Promise<boolean> {
    return this.ask({ case: "dropTempView", value: { viewName } });
  }

  /** Tells whether there was such a view. */
  dropGlobalTempView(viewName: string): Promise<boolean> {
    return this.ask({ case: "dropGlobalTempView", value: { viewName } });
  }

  listFunctions(dbName?: string, pattern?: string): Promise<FunctionInfo[]> {
    return this.list({ case: "listFunctions", value: { dbName, pattern } });
  }

  getFunction(functionName: string): Promise<FunctionInfo> {
    return this.get({ case: "getFunction", value: { functionName } });
  }

  functionExists(functionName: string): Promise<boolean> {
    return this.ask({ case: "functionExists", value: { functionName } });
  }

  async cacheTable(tableName: string, level?: StorageLevel): Promise<void> {
    await this.run({ case: "cacheTable", value: { tableName, storageLevel: level && encodeStorageLevel(level) } });
  }

  uncacheTable(tableName: string): Promise<void> {
    return this.run({ case: "uncacheTable", value: { tableName } });
  }

  isCached(tableName: string): Promise<boolean> {
    return this.ask({ case: "isCached", value: { tableName } });
  }

  clearCache(): Promise<void> {
    return this.run({ case: "clearCache", value: {} });
  }

  /** Forgets what was cached of a table, after its files were changed from outside. */
  refreshTable(tableName: string): Promise<void> {
    return this.run({ case: "refreshTable", value: { tableName } });
  }

  /** Forgets what was cached of any DataFrame that reads this path. */
  refreshByPath(path: Path): Promise<void> {
    return this.run({ case: "refreshByPath", value: { path: pathText(path) } });
  }

  private plan(catType: Call): Plan {
    return buildPlan(this.session, () => ({ case: "catalog", value: { catType } }));
  }

  private async run(call: Call): Promise<void> {
    await collectArrays(this.plan(call));
  }

  private ask<Answer>(call: Call): Promise<Answer> {
    return collectCell(this.plan(call));
  }

  private list<Entry extends object>(call: Call) {
    return new DataFrame<Entry>(this.plan(call)).collect();
  }

  private async get<Entry extends object>(call: Call) {
    const [entry] = await this.list<Entry>(call);
    return entry;
  }
}
