import { analysisError, illegalArgumentError } from "../../errors/query-error.js";
import type { KeptRows } from "../../execution/holding.js";
import type { SaveMode } from "../../plan/command.js";
import type { Transaction } from "../../plan/write.js";
import { batchRows } from "../../types/batch.js";
import { containsType, type DataType, type Field, structType } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { quoteName, quoteType, typeName } from "../../types/type-names.js";
import type { ConnectorContext } from "../context.js";
import { indexOfName, nameKey } from "../files/column-names.js";
import type { Database, Link } from "./database.js";
import type { Connection, SourceColumn, TableChange } from "./dialect.js";
import { invalid } from "./options.js";
import { fieldsOption, typesByName } from "./schema.js";

const NEVER_STORED = /Interval$|^(variant|time|geometry|geography)$/;

/**
 * All rows are computed before the table is touched. So they may come from that table, which the write would lock, and
 * a query that fails changes nothing in any database.
 */
export async function beginWrite(
  database: Database,
  fields: readonly Field[],
  mode: SaveMode,
  { settings, executor, run }: ConnectorContext,
): Promise<Transaction | undefined> {
  const { dialect, options } = database;
  checkWrite(database, fields);
  const existing = await database.using("write", run.signal, (link) => database.columns(link, true));
  if (existing && mode === "ignore") return undefined;
  if (existing && mode === "errorIfExists") {
    const detail = `The table ${options.table} exists already. Use the mode "append" or "overwrite".`;
    throw analysisError("_LEGACY_ERROR_TEMP_1288", detail, { name: options.table });
  }
  const overwrite = options.isOn("truncate", false) && dialect.truncates ? "truncate" : "replace";
  const kind = !existing ? "create" : mode === "append" ? "append" : overwrite;
  const written = existing && kind !== "replace" ? namedAs(existing, fields, options.table, settings) : fields;
  const columns = kind === "create" || kind === "replace" ? columnDefinitions(database, fields, settings) : "";
  for (const { name, type } of fields) storedType(database, name, type);
  const types = fields.map(({ type }) => type);
  let kept: KeptRows | undefined;

  function apply(link: Link, { relation }: KeptRows): Promise<void> {
    const connection = timed(link);
    async function create(table: string): Promise<void> {
      await connection.execute(`CREATE TABLE ${table} (${columns}) ${options.text("createTableOptions") ?? ""}`);
      const comment = options.text("tableComment");
      if (comment && dialect.comment) await connection.execute(dialect.comment(table, comment));
    }
    async function fill(table: string): Promise<void> {
      const head = `INSERT INTO ${table} (${written.map(({ name }) => dialect.quote(name)).join(", ")})`;
      for await (const batch of executor.run(relation, { signal: run.signal })) {
        const rows = batchRows(batch, types);
        for (let start = 0; start < rows.length; start += options.batchSize)
          await connection.insert(head, types, rows.slice(start, start + options.batchSize));
      }
    }
    return dialect.apply({ kind, fields: written, create, fill }, connection);
  }

  const release = async () => kept?.release();
  return {
    async write(rows) {
      kept = await executor.keep(rows, run);
    },
    async commit() {
      const rows = kept;
      if (rows) await database.using("write", run.signal, (link) => apply(link, rows));
      await release();
    },
    abort: release,
  };
}

/** For databases whose transactions cover CREATE, DROP and TRUNCATE. Closing the connection undoes one that fails. */
export async function applyInTransaction(
  { kind, create, fill }: TableChange,
  table: string,
  connection: Connection,
  statements: { readonly begin: string; readonly truncate: string },
): Promise<void> {
  await connection.execute(statements.begin);
  if (kind === "truncate") await connection.execute(statements.truncate);
  if (kind === "replace") await connection.execute(`DROP TABLE ${table}`);
  if (kind === "replace" || kind === "create") await create(table);
  await fill(table);
  await connection.execute("COMMIT");
}

function timed({ connection, wait, close }: Link): Connection {
  return {
    describe: (query) => wait(connection.describe(query)),
    rows: (query) => connection.rows(query),
    execute: (statement) => wait(connection.execute(statement)),
    insert: (head, types, rows) => wait(connection.insert(head, types, rows)),
    close,
  };
}

function checkWrite({ options }: Database, fields: readonly Field[]): void {
  if (options.text("dbtable") === undefined) throw invalid("A write needs the option dbtable, and cannot use query.");
  const n = options.integer("numPartitions") ?? 1;
  if (n < 1) {
    const parameters = { n: String(n), jdbcNumPartitions: "numPartitions" };
    throw illegalArgumentError("_LEGACY_ERROR_TEMP_2087", "The option numPartitions must be at least 1.", parameters);
  }
  const misfit = fields.find(({ type }) => containsType(type, ({ kind }) => NEVER_STORED.test(kind)));
  if (!misfit) return;
  const [columnName, columnType] = [quoteName(misfit.name), quoteType(misfit.type)];
  const detail = `A database cannot hold the column ${columnName}, which is ${columnType}.`;
  throw analysisError("UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE", detail, { format: "JDBC", columnName, columnType });
}

function storedType({ dialect }: Database, name: string, type: DataType): string {
  const [sql, catalogString] = [dialect.columnType(type), typeName(type)];
  if (sql !== undefined) return sql;
  const detail = `The database has no type for the column ${quoteName(name)}, which is ${catalogString}.`;
  throw illegalArgumentError("_LEGACY_ERROR_TEMP_2082", detail, { catalogString });
}

/** The fields under the table's spelling of their names. */
function namedAs(
  columns: readonly SourceColumn[],
  fields: readonly Field[],
  table: string,
  settings: Settings,
): Field[] {
  const names = columns.map(({ name }) => name);
  return fields.map((field) => {
    const name = names[indexOfName(names, field.name, settings)];
    if (name !== undefined) return { ...field, name };
    const [colName, tableCols] = [quoteName(field.name), names.map(quoteName).join(", ")];
    const parameters = { colType: quoteType(field.type), colName, tableName: quoteName(table.split(".")), tableCols };
    const detail = `The table ${table} has no column ${colName}. It has ${tableCols}.`;
    throw analysisError("COLUMN_NOT_DEFINED_IN_TABLE", detail, parameters);
  });
}

function columnDefinitions(database: Database, fields: readonly Field[], settings: Settings): string {
  const { options, dialect } = database;
  const given = fieldsOption(options, "createTableColumnTypes", settings);
  const [own, chosen] = [typesByName(fields, settings), typesByName(given, settings)];
  const col = given.find(({ name }) => !own.has(nameKey(name, settings)))?.name;
  if (col !== undefined) {
    const schema = typeName(structType(fields));
    const detail = `createTableColumnTypes names ${col}, which is not in ${schema}.`;
    throw analysisError("_LEGACY_ERROR_TEMP_1171", detail, { col, schema });
  }
  const definitions = fields.map(({ name, type, nullable }) => {
    const sql = storedType(database, name, chosen.get(nameKey(name, settings)) ?? type);
    return `${dialect.quote(name)} ${sql}${nullable ? "" : " NOT NULL"}`;
  });
  return definitions.join(", ");
}
