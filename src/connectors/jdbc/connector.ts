import { illegalArgumentError } from "../../errors/query-error.js";
import type { Field } from "../../types/data-type.js";
import type { Connector, Scan, TableProvider } from "../connector.js";
import type { ConnectorContext } from "../context.js";
import { nullableFields } from "../files/read.js";
import { Database } from "./database.js";
import { partitionConditions } from "./partitions.js";
import { descriptionOf, jdbcScan } from "./scan.js";
import { fieldsOption, type ReadColumn, readColumns, requireSameSchema } from "./schema.js";
import { beginWrite } from "./write.js";

/** Tables and queries of PostgreSQL, MySQL, MariaDB and SQLite, named by JDBC URLs and reached by Node's own drivers. */
export const connector: Connector = {
  async load({ options, schema, predicates = [] }, context) {
    const database = await Database.of(options, context);
    const columns = await describe(database, [], context);
    const fields = columns.map(({ field }) => field);
    if (schema) requireSameSchema(schema, fields);
    const scan = scanOf(database, columns, predicates, context);
    return providerOf(database, fields, async () => scan, context);
  },

  async save({ options, fields, mode }, context) {
    return beginWrite(await Database.of(options, context), fields, mode, context);
  },

  async table({ options, fields }, context) {
    const database = await Database.of(options, context);
    const schema = nullableFields(fields);
    // Not before a query reads it, since CREATE TABLE … AS SELECT has yet to make the database's table.
    async function scan(): Promise<Scan> {
      const columns = await describe(database, schema, context);
      requireSameSchema(
        schema,
        columns.map(({ field }) => field),
      );
      return scanOf(database, columns, [], context);
    }
    return providerOf(database, schema, scan, context);
  },
};

function providerOf(
  database: Database,
  schema: readonly Field[],
  scan: () => Promise<Scan>,
  context: ConnectorContext,
): TableProvider {
  const write: TableProvider["write"] = ({ mode }) => beginWrite(database, schema, mode, context);
  return { description: descriptionOf(database), schema, partitionBy: [], scan, write };
}

async function describe(database: Database, known: readonly Field[], context: ConnectorContext): Promise<ReadColumn[]> {
  const { options, dialect, name: jdbcDialect } = database;
  const { settings, run } = context;
  if (options.text("hint") !== undefined && !dialect.hasHints)
    throw illegalArgumentError("HINT_UNSUPPORTED_FOR_JDBC_DIALECT", `${jdbcDialect} takes no hint.`, { jdbcDialect });
  const chosen = [...known, ...fieldsOption(options, "customSchema", settings)];
  const columns = await database.using("read", run.signal, (link) => database.columns(link));
  return readColumns(columns ?? [], chosen, options, settings);
}

function scanOf(
  database: Database,
  columns: readonly ReadColumn[],
  predicates: readonly string[],
  { settings }: ConnectorContext,
): Scan {
  const fields = columns.map(({ field }) => field);
  const conditions = predicates.length > 0 ? predicates : partitionConditions(database, fields, settings);
  return jdbcScan(database, columns, conditions, settings);
}
