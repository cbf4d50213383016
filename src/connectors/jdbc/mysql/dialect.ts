import type { ConnectionOptions } from "mysql2";
import { unsupported } from "../../../errors/query-error.js";
import { errorCode } from "../../../storage/errors.js";
import type { Storage } from "../../../storage/storage.js";
import { hostZone, isValidZone } from "../../../types/datetime/zones.js";
import { isEnabled } from "../../../types/settings.js";
import { type Address, addressOf, namedFile } from "../address.js";
import type { Connection, DialectFactory } from "../dialect.js";
import { invalid } from "../options.js";
import { columnTypeBy, isPlainConstant, singleQuoted } from "../sql-text.js";
import { applyChange } from "./changes.js";
import type { Reading } from "./columns.js";
import { MysqlConnection } from "./connection.js";
import { literal } from "./literals.js";

/** These name Java's classes or key stores, or change types in ways that are not built. */
const REFUSED = [
  "socketFactory",
  "trustCertificateKeyStoreUrl",
  "clientCertificateKeyStoreUrl",
  "keytab",
  "forceConnectionTimeZoneToSession",
  "blobsAreStrings",
  "functionsNeverReturnBlobs",
  "connectionCollation",
];
const LEGACY_MAPPINGS = ["bitArray", "timestampNTZ"].map((name) => `spark.sql.legacy.mysql.${name}Mapping.enabled`);
const TYPE_NAMES = {
  boolean: "BIT(1)",
  byte: "TINYINT",
  short: "SMALLINT",
  float: "FLOAT",
  string: "LONGTEXT",
  binary: "BLOB",
  timestamp: "TIMESTAMP",
  timestampNtz: "DATETIME",
};
/** MySQL's names for the modes of TLS, by those of MariaDB. */
const SSL_MODES = new Map(
  Object.entries({
    DISABLE: "DISABLED",
    TRUST: "REQUIRED",
    "VERIFY-CA": "VERIFY_CA",
    "VERIFY-FULL": "VERIFY_IDENTITY",
  }),
);

export const dialect: DialectFactory = (options, { storage, settings }) => {
  const legacy = LEGACY_MAPPINGS.find((key) => isEnabled(settings, key));
  if (legacy) throw unsupported(`MySQL with ${legacy}`);
  const address = addressOf(options, storage, REFUSED);
  const reading = readingOf(address, options.prefersNtz);
  const { timeZone } = reading;

  async function connect(): Promise<Connection> {
    const mode = sslMode(address);
    const config = await clientConfig(address, mode, storage);
    const connection = await MysqlConnection.open(config, reading).catch((error) => {
      if (mode !== "PREFERRED" || errorCode(error) !== "HANDSHAKE_NO_SSL_SUPPORT") throw error;
      return MysqlConnection.open({ ...config, ssl: undefined }, reading);
    });
    // As under JDBC, a value that does not fit its column is an error.
    const strict = "sql_mode = CONCAT_WS(',', NULLIF(@@sql_mode, ''), 'STRICT_TRANS_TABLES')";
    const assignments = ["NAMES utf8mb4", strict, "net_write_timeout = 3600", address.property("sessionVariables")];
    await connection.execute(`SET ${assignments.filter(Boolean).join(", ")}`).catch(async (error) => {
      await connection.close();
      throw error;
    });
    return connection;
  }

  async function cleanUp(statement: string): Promise<void> {
    const connection = await connect().catch(() => undefined);
    await connection?.execute(statement).catch(() => {});
    await connection?.close();
  }

  return {
    timeZone,
    hasHints: true,
    truncates: true,
    connect,
    quote: (name) => `\`${name.replaceAll("`", "``")}\``,
    constant: (value, type) =>
      isPlainConstant(value, type) && columnTypeBy(TYPE_NAMES, type) ? literal(value, type, timeZone) : undefined,
    columnType: (type) => columnTypeBy(TYPE_NAMES, type),
    // A comment cannot be given as bytes.
    comment: (table, text) => `ALTER TABLE ${table} COMMENT = ${singleQuoted(text.replaceAll("\\", "\\\\"))}`,
    apply: (change, connection) => applyChange(change, options.table, connection, cleanUp),
    classify: (error) => ({
      isSyntax: errorCode(error) === "ER_PARSE_ERROR",
      isMissingTable: errorCode(error) === "ER_NO_SUCH_TABLE",
    }),
  };
};

function isOn({ property }: Address, name: string, byDefault: boolean): boolean {
  return /^(true|yes|1)$/i.test(property(name) ?? String(byDefault));
}

function readingOf(address: Address, prefersNtz: boolean): Reading {
  const zone = address.property("connectionTimeZone") ?? address.property("serverTimezone") ?? "LOCAL";
  const isLocal = zone.toUpperCase() === "LOCAL" || !isOn(address, "preserveInstants", true);
  if (!isLocal && !isValidZone(zone)) throw unsupported(`the connectionTimeZone ${zone}. Name a zone, such as UTC`);
  return {
    prefersNtz,
    timeZone: isLocal ? hostZone() : zone,
    tinyInt1IsBit: isOn(address, "tinyInt1isBit", true),
    yearIsDate: isOn(address, "yearIsDateType", true),
    zeroDates: address.property("zeroDateTimeBehavior")?.toUpperCase() ?? "EXCEPTION",
  };
}

function sslMode(address: Address): string {
  const written = address.property("sslMode")?.toUpperCase();
  if (written === undefined) {
    if (!isOn(address, "useSSL", true)) return "DISABLED";
    if (isOn(address, "verifyServerCertificate", false)) return "VERIFY_CA";
    return isOn(address, "requireSSL", false) ? "REQUIRED" : "PREFERRED";
  }
  const [mode, modes] = [SSL_MODES.get(written) ?? written, ["PREFERRED", ...SSL_MODES.values()]];
  if (modes.includes(mode)) return mode;
  throw invalid(`sslMode is one of ${modes.join(", ")}.`);
}

async function clientConfig(address: Address, mode: string, storage: Storage): Promise<ConnectionOptions> {
  const { host, port, database, property } = address;
  const rejectUnauthorized = mode.startsWith("VERIFY");
  const ca = rejectUnauthorized ? await namedFile(property("serverSslCert"), storage) : undefined;
  return {
    host,
    port,
    database: database || undefined,
    user: property("user"),
    password: property("password"),
    ssl: mode === "DISABLED" ? undefined : { ca, rejectUnauthorized, verifyIdentity: mode === "VERIFY_IDENTITY" },
    allowPublicKeyRetrieval: isOn(address, "allowPublicKeyRetrieval", false),
    connectTimeout: Number(property("connectTimeout")) || 30_000,
    // A server may not ask for this machine's files.
    flags: ["-LOCAL_FILES", "-IGNORE_SPACE"],
  };
}
