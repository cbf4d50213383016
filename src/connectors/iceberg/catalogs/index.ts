// Iceberg's two catalog classes, and which type of catalog a session's options choose for them.
import { type QueryError, unsupported } from "../../../errors/query-error.js";
import type { Properties } from "../../../plan/command-parts.js";
import type { CatalogFactory, CatalogProvider } from "../../catalog-provider.js";
import type { ConnectorContext } from "../../context.js";
import { invalidArgument } from "../errors.js";
import { type IcebergCatalog, notInCatalog } from "./catalog.js";
import { withFileIo } from "./file-io.js";
import { HadoopCatalog } from "./hadoop-catalog.js";
import { RestClient } from "./rest/client.js";
import { RestCatalog } from "./rest/rest-catalog.js";
import { SparkCatalog } from "./spark-catalog.js";
import { StandInCatalog } from "./stand-in-catalog.js";

/** The types that `catalog-impl` can name too. */
const TYPES: Properties = {
  hadoop: "org.apache.iceberg.hadoop.HadoopCatalog",
  rest: "org.apache.iceberg.rest.RESTCatalog",
  hive: "org.apache.iceberg.hive.HiveCatalog",
  glue: "org.apache.iceberg.aws.glue.GlueCatalog",
  nessie: "org.apache.iceberg.nessie.NessieCatalog",
  jdbc: "org.apache.iceberg.jdbc.JdbcCatalog",
  bigquery: "org.apache.iceberg.gcp.bigquery.BigQueryMetastoreCatalog",
};

type Opener = (context: ConnectorContext) => IcebergCatalog;

export const sparkCatalog: CatalogFactory = (name, options, first) => {
  const open = openerOf(name, options, first);
  if (!open) throw refusal(name, options);
  return (context) => new SparkCatalog(open(context), options);
};

/** It stands behind the warehouse, which keeps the databases and the tables of other formats. */
export const sparkSessionCatalog: CatalogFactory = (name, options, first) => {
  const open = openerOf(name, options, first);
  if (!open) return () => refusedCatalog(name, options);
  return (context) => {
    const catalog = open(context);
    // Spark lists the metastore's tables, and so Iceberg's only where that is their catalog too.
    const isListed = catalog instanceof StandInCatalog;
    return Object.assign(new SparkCatalog(catalog, options), {
      listTables: async (database: readonly string[]) =>
        isListed && (await catalog.loadNamespace(database)) ? catalog.listTables(database) : [],
    });
  };
};

/** Undefined for a type that we lack. */
function openerOf(name: string, options: Properties, { storage }: ConnectorContext): Opener | undefined {
  const type = typeOf(name, options);
  const folder = storage.mountedFolder(`catalog://${name}/`);
  if (folder !== undefined)
    return (context) => new StandInCatalog(name, folder, context, type === "hive" || type === "glue");
  if (type === "rest") {
    const client = new RestClient(options);
    return (context) => new RestCatalog(name, client, context);
  }
  if (type !== "hadoop") return undefined;
  if (!options.warehouse)
    throw invalidArgument(`The hadoop catalog ${name} needs spark.sql.catalog.${name}.warehouse.`);
  return (context) => new HadoopCatalog(name, options.warehouse, withFileIo(context, options));
}

function typeOf(name: string, { type, "catalog-impl": className }: Properties): string {
  if (className !== undefined && type !== undefined)
    throw invalidArgument(`The catalog ${name} has both a type and a catalog-impl. Give one of them.`);
  if (className !== undefined) return Object.keys(TYPES).find((each) => TYPES[each] === className) ?? className;
  const known = type?.toLowerCase() ?? "hive";
  if (!Object.hasOwn(TYPES, known)) throw notInCatalog(`The catalog ${name} has the unknown type ${type}.`);
  return known;
}

function refusal(name: string, options: Properties): QueryError {
  const advice = `To put a local folder in its place, use --mount catalog://${name}=DIR`;
  return unsupported(`the Iceberg catalog ${name}, whose type is ${typeOf(name, options)}. ${advice}`);
}

/** Only what needs the catalog is refused, so that the session's other tables still work. */
function refusedCatalog(name: string, options: Properties): CatalogProvider {
  const refuse = () => {
    throw refusal(name, options);
  };
  // With no address, Hive's metastore is one of Spark's own, as the warehouse is, and nobody else has put tables there.
  const isEmpty = typeOf(name, options) === "hive" && options.uri === undefined;
  const whenEmpty =
    <T>(answer: T) =>
    async () =>
      isEmpty ? answer : refuse();
  return {
    loadTable: (table) =>
      table.some((part) => /[/\\]/.test(part)) ? Promise.resolve(undefined) : whenEmpty(undefined)(),
    alterTable: whenEmpty(false),
    tableExists: async () => false,
    dropTable: async () => false,
    listTables: async () => [],
    listViews: async () => [],
    createTable: refuse,
    loadProcedure: refuse,
    listNamespaces: refuse,
    loadNamespace: refuse,
    createNamespace: refuse,
    alterNamespace: refuse,
    dropNamespace: refuse,
  };
}
