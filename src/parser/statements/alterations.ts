import { parseError, unsupported } from "../../errors/query-error.js";
import type { Command } from "../../plan/command.js";
import type { ColumnChange, ColumnPosition, PartitionSpec, TableChange } from "../../plan/command-parts.js";
import type { Cursor } from "../cursor.js";
import { collationName, dataType } from "../data-types.js";
import { expression } from "../expressions.js";
import { endsItem } from "../keywords.js";
import { objectName } from "../name-references.js";
import { identifier, multipartName } from "../names.js";
import { notAllowed, propertyKeys } from "../properties.js";
import { atQuery, query } from "../queries.js";
import { stringLiteral } from "../strings.js";
import { fixedPartitionSpec, ifExists, ifNotExists, notInSpark, userProperties, withText } from "./clauses.js";
import { atTableConstraint, column, columnList } from "./columns.js";
import { icebergChange } from "./iceberg.js";
import { remainingText } from "./settings.js";
import { schemaMode } from "./views.js";

const HIVE_CHANGES = `NOT CLUSTERED,CLUSTERED BY,NOT SORTED,SKEWED BY,NOT SKEWED,NOT STORED AS DIRECTORIES,\
SET SKEWED LOCATION,EXCHANGE PARTITION,ARCHIVE PARTITION,UNARCHIVE PARTITION,TOUCH,COMPACT,CONCATENATE,SET FILEFORMAT`.split(
  ",",
);

export function alterTable(cursor: Cursor): Command {
  const object = cursor.expectAny("TABLE", "VIEW");
  const name = objectName(cursor);
  if (object === "VIEW" && (cursor.accept("AS") || (atQuery(cursor) && !cursor.at("WITH", "SCHEMA")))) {
    const { node, text } = withText(cursor, query);
    return { kind: "alterViewQuery", name, query: node, text };
  }
  const ofIceberg = object === "TABLE" && icebergChange(cursor);
  if (ofIceberg) return { kind: "alterIcebergTable", name, change: ofIceberg };
  const change = commonChange(cursor) ?? (object === "TABLE" ? tableChange(cursor) : viewChange(cursor));
  return { kind: "alterTable", object, name, change };
}

function commonChange(cursor: Cursor): TableChange | undefined {
  if (cursor.accept("RENAME", "TO")) return { kind: "rename", to: multipartName(cursor) };
  if (cursor.accept("SET", "TBLPROPERTIES"))
    return { kind: "setProperties", properties: userProperties(cursor, "TABLE") };
  if (!cursor.accept("UNSET", "TBLPROPERTIES")) return undefined;
  ifExists(cursor);
  return { kind: "unsetProperties", keys: propertyKeys(cursor) };
}

function viewChange(cursor: Cursor): TableChange {
  cursor.expect("WITH", "SCHEMA");
  return { kind: "setSchemaMode", mode: schemaMode(cursor) };
}

function tableChange(cursor: Cursor): TableChange {
  const partition = fixedPartitionSpec(cursor);
  const ofHive = HIVE_CHANGES.find((words) => cursor.at(...words.split(" ")));
  if (ofHive) throw notInSpark(`ALTER TABLE ${ofHive}`);
  if (partition) {
    if (!cursor.accept("RENAME", "TO")) throw unsupported("changing the location or columns of one partition");
    return { kind: "renamePartition", from: partition, to: requiredPartition(cursor) };
  }
  if (cursor.accept("SET", "LOCATION")) return { kind: "setLocation", location: stringLiteral(cursor) };
  if (cursor.at("SET", "SERDE") || cursor.at("SET", "SERDEPROPERTIES")) throw unsupported("Hive SerDes");
  if (cursor.accept("RECOVER", "PARTITIONS")) return { kind: "recoverPartitions", add: true, drop: false };
  if (cursor.accept("CLUSTER", "BY")) {
    return { kind: "setClustering", columns: cursor.accept("NONE") ? undefined : cursor.parenthesizedList(identifier) };
  }
  if (cursor.accept("DEFAULT", "COLLATION")) return { kind: "setCollation", collation: collationName(cursor) };
  const verb = cursor.expectAny("ADD", "DROP", "RENAME", "REPLACE", "ALTER", "CHANGE");
  if (verb === "ADD") return addition(cursor);
  if (verb === "DROP") return removal(cursor);
  if (verb === "REPLACE") {
    cursor.expect("COLUMNS");
    return { kind: "replaceColumns", columns: columnList(cursor).columns };
  }
  if (verb === "RENAME") {
    cursor.expect("COLUMN");
    const path = multipartName(cursor);
    cursor.expect("TO");
    return { kind: "renameColumn", path, to: identifier(cursor) };
  }
  cursor.accept("COLUMN");
  if (cursor.peek(1).key === "SYNC" && cursor.peek(2).key === "IDENTITY") {
    const path = multipartName(cursor);
    cursor.expect("SYNC", "IDENTITY");
    return { kind: "syncIdentity", path };
  }
  return { kind: "alterColumns", changes: cursor.list(columnChange) };
}

function constraint(cursor: Cursor): TableChange {
  const name = cursor.accept("CONSTRAINT") ? identifier(cursor) : "";
  if (!name || !cursor.accept("CHECK", "(")) {
    remainingText(cursor);
    return { kind: "addConstraint", name };
  }
  const first = cursor.index;
  expression(cursor);
  const words = cursor.tokens.slice(first, cursor.index).map(({ start, end }) => cursor.text.slice(start, end));
  cursor.expect(")");
  return { kind: "addConstraint", name, check: words.join(" ") };
}

function addition(cursor: Cursor): TableChange {
  if (atTableConstraint(cursor)) return constraint(cursor);
  if (cursor.acceptAny("COLUMN", "COLUMNS")) {
    const columns = maybeParenthesized(cursor, () => {
      const path = multipartName(cursor);
      const added = column(cursor, path[path.length - 1]);
      if (added.feature) throw cursor.unexpected();
      return {
        ...added.columns[0],
        parent: path.length > 1 ? path.slice(0, -1) : undefined,
        position: position(cursor),
      };
    });
    return { kind: "addColumns", columns };
  }
  const ifAbsent = ifNotExists(cursor);
  const partitions = [requiredPartition(cursor)];
  while (cursor.at("PARTITION")) partitions.push(requiredPartition(cursor));
  if (cursor.at("LOCATION")) throw unsupported("a partition with a location of its own");
  return { kind: "addPartitions", partitions, ifAbsent };
}

function removal(cursor: Cursor): TableChange {
  if (cursor.accept("CONSTRAINT")) {
    const change = { kind: "dropConstraint", ifExists: ifExists(cursor), name: identifier(cursor) } as const;
    cursor.acceptAny("RESTRICT", "CASCADE");
    return change;
  }
  const dropsColumns = cursor.acceptAny("COLUMN", "COLUMNS");
  const lenient = ifExists(cursor);
  if (dropsColumns) return { kind: "dropColumns", paths: maybeParenthesized(cursor, multipartName), ifExists: lenient };
  const partitions = cursor.list(requiredPartition);
  cursor.accept("PURGE");
  return { kind: "dropPartitions", partitions, ifExists: lenient };
}

function columnChange(cursor: Cursor): ColumnChange {
  const path = multipartName(cursor);
  if (cursor.accept("TYPE")) return { path, type: dataType(cursor) };
  if (cursor.accept("COMMENT")) return { path, comment: stringLiteral(cursor) };
  if (cursor.accept("SET", "NOT", "NULL")) return { path, nullable: false };
  if (cursor.accept("DROP", "NOT", "NULL")) return { path, nullable: true };
  if (cursor.accept("SET", "DEFAULT")) return { path, default: withText(cursor, expression).text };
  if (cursor.accept("DROP", "DEFAULT")) return { path, default: null };
  if (cursor.at("FIRST") || cursor.at("AFTER")) return { path, position: position(cursor) };
  if (cursor.at("RENAME", "TO")) throw cursor.unexpected();
  if (endsItem(cursor, 0)) throw notAllowed("ALTER COLUMN needs a type, a comment, a default, NOT NULL or a position");
  // Hive's form repeats the whole definition.
  const [{ name, type, comment }] = column(cursor, identifier(cursor)).columns;
  if (name.toLowerCase() === path.join(".").toLowerCase()) return { path, type, comment, position: position(cursor) };
  const parameters = { operation: "Renaming column", command: "ALTER COLUMN", msg: "" };
  throw parseError("_LEGACY_ERROR_TEMP_0034", "ALTER COLUMN cannot rename a column.", parameters);
}

function position(cursor: Cursor): ColumnPosition | undefined {
  if (cursor.accept("FIRST")) return "first";
  return cursor.accept("AFTER") ? { after: identifier(cursor) } : undefined;
}

function requiredPartition(cursor: Cursor): PartitionSpec {
  const spec = fixedPartitionSpec(cursor);
  if (!spec) throw cursor.unexpected("PARTITION");
  return spec;
}

function maybeParenthesized<T>(cursor: Cursor, item: (cursor: Cursor) => T): T[] {
  return cursor.at("(") ? cursor.parenthesizedList(item) : cursor.list(item);
}
