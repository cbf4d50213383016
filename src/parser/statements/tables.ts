import { analysisError, parseError } from "../../errors/query-error.js";
import type { Command } from "../../plan/command.js";
import type { Buckets, ColumnDefinition, Properties, TableDefinition } from "../../plan/command-parts.js";
import { inCollation } from "../../types/collation/collated-types.js";
import type { Cursor } from "../cursor.js";
import { collationName } from "../data-types.js";
import { endsItem } from "../keywords.js";
import { objectName } from "../name-references.js";
import { identifier, identifierList, multipartName } from "../names.js";
import { constantText, lowerCaseOptions, notAllowed, propertyList } from "../properties.js";
import { atQuery, query } from "../queries.js";
import { stringLiteral, unsignedInteger } from "../strings.js";
import { anyOrder, ifNotExists, notInSpark, userProperties, whenTaken } from "./clauses.js";
import { column, columnList } from "./columns.js";
import { fileFormat, rowFormat } from "./hive-clauses.js";
import { partitionedBy, partitionTransform } from "./transforms.js";

type Draft = { -readonly [K in keyof TableDefinition]: TableDefinition[K] };

export function createTable(cursor: Cursor, replace: boolean, temporary = false): Command {
  const mustExist = replace && cursor.tokens[cursor.index - 2]?.key !== "OR";
  const external = !replace && cursor.accept("EXTERNAL");
  cursor.expect("TABLE");
  const head = { ifExists: whenTaken(replace, !replace && ifNotExists(cursor)), name: objectName(cursor) };
  const source = !replace && cursor.accept("LIKE") ? objectName(cursor) : undefined;
  const list = !source && cursor.at("(") && !atQuery(cursor) ? columnList(cursor) : undefined;
  const definition = tableClauses(cursor, { ...list, external, options: {}, partitionBy: [] });
  if (source) return { kind: "createTableLike", ...head, source, definition };
  const body = cursor.accept("AS") || !endsItem(cursor, 0) ? query(cursor) : undefined;
  if (body && temporary) throw notAllowed("A query cannot make a temporary table. Use CREATE TEMPORARY VIEW");
  if (body && definition.columns) throw notAllowed("A table that is made from a query takes its columns from it");
  const byDefault =
    cursor.enabled("spark.sql.legacy.createHiveTableByDefault") &&
    !(body && cursor.enabled("spark.sql.hive.convertCTAS"));
  const format = definition.format ?? (byDefault && !replace ? "hive" : undefined);
  if (!temporary)
    return { kind: "createTable", ...head, mustExist, definition: { ...definition, format }, query: body };
  if (!definition.format) throw parseError("_LEGACY_ERROR_TEMP_0046", "A temporary table needs USING.");
  return viewOfFiles({ ...head, scope: "session" }, definition);
}

/** `CREATE TEMPORARY VIEW name USING format OPTIONS (path …)` */
export function viewOfFiles(
  head: Pick<Extract<Command, { kind: "createView" }>, "name" | "scope" | "ifExists">,
  { format, columns, options, location }: Omit<TableDefinition, "partitionBy">,
): Command {
  const paths = location === undefined ? [] : [location];
  const read = { kind: "read", format, paths, schema: columns, options: lowerCaseOptions(options) } as const;
  return { kind: "createView", ...head, query: read };
}

function tableClauses(cursor: Cursor, draft: Draft): TableDefinition {
  const hive: { rows?: Properties; files?: Properties } = {};
  anyOrder(cursor, {
    USING: () => (draft.format = multipartName(cursor).join(".")),
    OPTIONS: () => (draft.options = propertyList(cursor, constantText)),
    "PARTITIONED BY": () => partitioning(cursor, draft),
    "CLUSTERED BY": () => (draft.buckets = buckets(cursor)),
    "CLUSTER BY": () => (draft.clusterBy = cursor.parenthesizedList(multipartName).map((path) => path.join("."))),
    LOCATION: () => (draft.location = stringLiteral(cursor)),
    COMMENT: () => (draft.comment = stringLiteral(cursor)),
    "DEFAULT COLLATION": () => (draft.collation = collationName(cursor)),
    TBLPROPERTIES: () => (draft.properties = userProperties(cursor, "TABLE")),
    "ROW FORMAT": () => (hive.rows = rowFormat(cursor)),
    STORED: () => (hive.files = fileFormat(cursor)),
    "SKEWED BY": () => {
      throw notInSpark("CREATE TABLE ... SKEWED BY");
    },
  });
  if (hive.rows || hive.files) storeInHive(draft, hive);
  if (draft.clusterBy && (draft.partitionBy.length > 0 || draft.transforms)) {
    throw parseError(
      "SPECIFY_CLUSTER_BY_WITH_PARTITIONED_BY_IS_NOT_ALLOWED",
      "A table with CLUSTER BY has no partitions.",
    );
  }
  if (draft.clusterBy && draft.buckets) {
    throw parseError("SPECIFY_CLUSTER_BY_WITH_BUCKETING_IS_NOT_ALLOWED", "A table with CLUSTER BY has no buckets.");
  }
  if (draft.location !== undefined && lowerCaseOptions(draft.options).path !== undefined) {
    const parameters = { pathOne: draft.location, pathTwo: lowerCaseOptions(draft.options).path ?? "" };
    throw parseError("_LEGACY_ERROR_TEMP_0032", "Give either LOCATION or the path option, not both.", parameters);
  }
  return { ...draft, columns: draft.columns?.map((column) => inCollation(column, draft.collation)) };
}

function storeInHive(draft: Draft, { rows, files }: { rows?: Properties; files?: Properties }): void {
  if (draft.format) throw notInSpark("CREATE TABLE ... USING with STORED AS or ROW FORMAT");
  if (rows && !rows.serde && (files?.fileformat ?? "textfile").toLowerCase() !== "textfile")
    throw notAllowed("ROW FORMAT DELIMITED is only for tables that are stored as TEXTFILE");
  draft.format = "hive";
  draft.options = { ...draft.options, ...rows, ...files };
}

export function needsHive(cmd: string) {
  const detail = `${cmd} needs Hive support. Enable it, or name a format with USING.`;
  return analysisError("NOT_SUPPORTED_COMMAND_WITHOUT_HIVE_SUPPORT", detail, { cmd });
}

/** A partition column with a type is one more column of the table. */
function partitioning(cursor: Cursor, draft: Draft): void {
  const added: ColumnDefinition[] = [];
  const items = cursor.parenthesizedList(() => {
    const item = partitionTransform(cursor);
    if (item.name === "identity" && !endsItem(cursor, 0)) added.push(...column(cursor, item.column.join(".")).columns);
    return item;
  });
  Object.assign(draft, partitionedBy(items));
  if (added.length === 0) return;
  if (added.length < items.length) throw notAllowed("Give a type to every partition column, or to none");
  draft.columns = [...(draft.columns ?? []), ...added];
}

function buckets(cursor: Cursor): Buckets {
  const columns = identifierList(cursor);
  const sortBy = cursor.accept("SORTED", "BY") ? cursor.parenthesizedList(ascendingColumn) : [];
  cursor.expect("INTO");
  const count = unsignedInteger(cursor);
  cursor.expect("BUCKETS");
  return { count, columns, sortBy };
}

function ascendingColumn(cursor: Cursor): string {
  const name = identifier(cursor);
  if (cursor.acceptAny("ASC", "DESC") === "DESC") throw notAllowed("Buckets are sorted in ascending order");
  return name;
}
