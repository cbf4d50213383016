import type { Catalog as CatalogCall } from "../../../../gen/spark/connect/catalog_pb.js";
import { definitionOfField } from "../../../catalog/columns.js";
import { CATALOG_NAME, type Name } from "../../../catalog/entries.js";
import { withoutTransforms } from "../../../catalog/partitioning.js";
import { namePattern } from "../../../catalog/patterns.js";
import type { Relation } from "../../../plan/plan.js";
import { objectName } from "../../../protocol/catalog.js";
import { nameText } from "../../../types/type-names.js";
import type { Row } from "../../../types/value.js";
import type { Run } from "../../name-lookup.js";
import { answer, columnRows, DATABASE_COLUMNS, TABLE_COLUMNS, tableRow } from "../catalog-rows.js";
import { pluginFor } from "../catalogs.js";
import { listRelations } from "../listings.js";
import { output } from "../output.js";
import { listNamespaces, listPluginTables } from "./listings.js";
import { findNamespace, requireNamespace } from "./namespaces.js";
import { findTable, requireTable, writeTarget } from "./tables.js";

/** Answers a method of `spark.catalog` that concerns a plug-in. It gives undefined for any other. */
export async function callOnPlugin({ catType: call }: CatalogCall, run: Run): Promise<Relation | undefined> {
  const { catalog } = run.session;
  switch (call.case) {
    case "listDatabases": {
      const parent = catalog.pluginNamespace()?.slice(0, 1);
      return parent && databaseRows(await listNamespaces(parent, call.value.pattern, run), run);
    }
    case "getDatabase":
    case "databaseExists": {
      const written = objectName(call.value.dbName);
      const name = catalog.pluginNamespace(written);
      // Spark looks in the warehouse first.
      if (!name || (written.length === 1 && catalog.shared.database(catalog.databaseKey(written)))) return undefined;
      return call.case === "getDatabase" ? databaseRows([name], run) : answer(await findNamespace(name, run));
    }
    case "listTables":
    case "listViews":
      return listedTables(call.value.dbName, call.value.pattern, call.case === "listViews", run);
    case "getTable":
    case "tableExists":
    case "listColumns": {
      const { tableName, dbName } = call.value;
      // With a database of its own, the name is one in `spark_catalog`.
      const name = catalog.pluginTable(
        dbName === undefined ? objectName(tableName) : [CATALOG_NAME, dbName, tableName],
      );
      if (!name) return undefined;
      if (call.case === "tableExists") return answer(await findTable(name, {}, run));
      return call.case === "getTable" ? output(TABLE_COLUMNS, [await describedRow(name, run)]) : listColumns(name, run);
    }
    default:
      return undefined;
  }
}

async function databaseRows(names: readonly Name[], run: Run): Promise<Relation> {
  const rows: Row[] = [];
  for (const name of names) {
    const { comment = null, location = null } = await requireNamespace(name, run);
    rows.push([nameText(name.slice(1)), name[0], comment, location]);
  }
  return output(DATABASE_COLUMNS, rows);
}

async function listedTables(database: string | undefined, pattern: string | undefined, onlyViews: boolean, run: Run) {
  const given = database === undefined ? undefined : objectName(database);
  const { catalog } = run.session;
  const namespace = catalog.pluginNamespace(given);
  const matches = namePattern(pattern);
  const rows: Row[] = [];
  if (!onlyViews)
    for (const name of await listPluginTables(given, pattern, run)) rows.push(await describedRow(name, run));
  if (namespace) {
    const views = await (await pluginFor(namespace, run)).listViews(namespace.slice(1));
    rows.push(...views.filter(matches).map((name) => [name, namespace[0], namespace.slice(1), null, "VIEW", false]));
  }
  const others = namespace
    ? [...catalog.views.values()].filter(({ name }) => onlyViews && matches(name))
    : listRelations(given, pattern, run).filter(({ kind }) => !onlyViews || kind !== "table");
  return output(TABLE_COLUMNS, [...rows, ...others.map(tableRow)]);
}

async function describedRow(name: Name, run: Run): Promise<Row> {
  const comment = (await requireTable(name, {}, run)).describe?.().comment ?? null;
  return [name[name.length - 1], name[0], name.slice(1, -1), comment, "MANAGED", false];
}

/** As in Spark, it fails for a table with transforms other than `bucket`. */
async function listColumns(name: Name, run: Run): Promise<Relation> {
  const table = await requireTable(name, {}, run);
  const { partitionBy } = writeTarget(name, table);
  const { buckets } = withoutTransforms({ options: {}, partitionBy, transforms: table.partitioning });
  return columnRows(table.schema.map(definitionOfField), { partitionBy, buckets });
}
