import { unsupported } from "../../../errors/query-error.js";
import { messageOf } from "../../../storage/errors.js";
import { withLinksResolved } from "../../../storage/local/access.js";
import type { Storage } from "../../../storage/storage.js";
import { hostZone } from "../../../types/datetime/zones.js";
import type { DialectFactory } from "../dialect.js";
import type { JdbcOptions } from "../options.js";
import { columnTypeBy, doubleQuoted, isPlainConstant, numberText, singleQuoted } from "../sql-text.js";
import { applyInTransaction } from "../write.js";
import { SqliteConnection } from "./connection.js";
import { reader, selected } from "./types.js";

/** The properties of the usual driver that change what is read or stored. */
const REFUSED = ["date_class", "date_precision", "date_string_format", "case_sensitive_like", "foreign_keys"];
/** Spark has no dialect for SQLite, and uses these for any database that it does not know. */
const TYPE_NAMES = {
  boolean: "BIT(1)",
  byte: "BYTE",
  short: "INTEGER",
  float: "REAL",
  string: "TEXT",
  binary: "BLOB",
  timestamp: "TIMESTAMP",
  timestampNtz: "TIMESTAMP",
};

export const dialect: DialectFactory = (options, { storage }) => {
  const file = fileOf(options, storage);
  const statements = { begin: "BEGIN IMMEDIATE", truncate: `DELETE FROM ${options.table}` };
  return {
    timeZone: hostZone(),
    truncates: false,
    connect: (purpose) => SqliteConnection.open(file, purpose, options.prefersNtz),
    quote: doubleQuoted,
    // Moments and booleans are stored in several forms, so SQLite could not compare them rightly.
    constant(value, type) {
      if (!isPlainConstant(value, type)) return undefined;
      return typeof value === "string" ? singleQuoted(value) : numberText(value, type);
    },
    selected,
    reader,
    columnType: (type) => columnTypeBy(TYPE_NAMES, type),
    apply: (change, connection) => applyInTransaction(change, options.table, connection, statements),
    classify: (error) => ({ isSyntax: false, isMissingTable: messageOf(error).startsWith("no such table") }),
  };
};

function fileOf(options: JdbcOptions, storage: Storage): string {
  const [, name = "", query = ""] = /^jdbc:sqlite:([^?]*)\??(.*)$/is.exec(options.url) ?? [];
  const properties = new URLSearchParams(query.toLowerCase());
  if (/^(file:)?(:|$)/.test(name) || properties.get("mode") === "memory")
    throw unsupported("a SQLite database that is no file, since each connection would have its own");
  const refused = REFUSED.find((key) => properties.has(key) || options.text(key) !== undefined);
  if (refused) throw unsupported(`the JDBC property ${refused}`);
  // Either could be an ATTACH, which opens any file.
  const free = ["sessionInitStatement", "prepareQuery"].find((key) => options.text(key));
  if (free && storage.allowList) throw unsupported(`${free} for SQLite on a server with --allow-path`);
  const file = storage.onDisk(storage.resolve(name.replace(/^file:(?!\/)/, "")));
  if (file === undefined) throw unsupported("a SQLite database in an object store");
  return withLinksResolved(file);
}
