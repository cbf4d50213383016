import { userInfo } from "node:os";
import type { ClientConfig } from "pg";
import { unsupported } from "../../../errors/query-error.js";
import { errorCode, messageOf } from "../../../storage/errors.js";
import type { Storage } from "../../../storage/storage.js";
import { hostZone, zoneOf } from "../../../types/datetime/zones.js";
import { isEnabled } from "../../../types/settings.js";
import { type Address, addressOf, namedFile } from "../address.js";
import type { Connection, DialectFactory } from "../dialect.js";
import { invalid } from "../options.js";
import { doubleQuoted } from "../sql-text.js";
import { applyInTransaction } from "../write.js";
import { PostgresqlConnection } from "./connection.js";
import { columnType, constant, stringLiteral } from "./literals.js";

/** These name Java classes, or ways to log in that the driver lacks. */
const REFUSED = ["socketFactory", "authenticationPluginClassName", "sslcert", "sslkey", "keytab", "service"];
const LEGACY_MAPPING = "spark.sql.legacy.postgres.datetimeMapping.enabled";
/** No such table, and no such schema. */
const MISSING = ["42P01", "3F000"];

export const dialect: DialectFactory = (options, { storage, settings }) => {
  if (isEnabled(settings, LEGACY_MAPPING)) throw unsupported(`PostgreSQL with ${LEGACY_MAPPING}`);
  const address = addressOf(options, storage, REFUSED);
  const timeZone = hostZone();
  const reading = { timeZone, prefersNtz: options.prefersNtz };
  const castsStrings = address.property("stringtype")?.toLowerCase() !== "unspecified";

  async function connect(): Promise<Connection> {
    const mode = sslMode(address);
    const config = await clientConfig(address, mode, storage);
    const connection = await PostgresqlConnection.open(config, reading, castsStrings).catch((error) => {
      // Either the server has no TLS, or its rules take this client only without.
      const mayDoWithout = /does not support SSL|pg_hba\.conf/.test(messageOf(error));
      if (!mayDoWithout || (mode !== "prefer" && mode !== "allow")) throw error;
      return PostgresqlConnection.open({ ...config, ssl: false }, reading, castsStrings);
    });
    await connection.execute(sessionSettings(address, timeZone)).catch(async (error) => {
      await connection.close();
      throw error;
    });
    return connection;
  }

  const cascade = options.isOn("cascadeTruncate", false) ? " CASCADE" : "";
  const statements = { begin: "BEGIN", truncate: `TRUNCATE TABLE ONLY ${options.table}${cascade}` };
  return {
    timeZone,
    truncates: true,
    connect,
    quote: doubleQuoted,
    constant: (value, type) => constant(value, type, timeZone),
    columnType,
    comment: (table, text) => `COMMENT ON TABLE ${table} IS ${stringLiteral(text)}`,
    apply: (change, connection) => applyInTransaction(change, options.table, connection, statements),
    classify(error) {
      const state = errorCode(error) ?? "";
      return { isSyntax: state.startsWith("42") && state !== "42501", isMissingTable: MISSING.includes(state) };
    },
  };
};

function sslMode({ property }: Address): string {
  const factory = property("sslfactory");
  const trustsAny = factory?.endsWith(".NonValidatingFactory");
  if (factory && !trustsAny && !factory.endsWith(".DefaultJavaSSLFactory"))
    throw unsupported("the JDBC property sslfactory");
  const isOn = ["", "true"].includes(property("ssl")?.toLowerCase() ?? "false");
  const mode = property("sslmode")?.toLowerCase() ?? (isOn ? "verify-full" : "prefer");
  if (!["disable", "allow", "prefer", "require", "verify-ca", "verify-full"].includes(mode))
    throw invalid("sslmode is one of disable, allow, prefer, require, verify-ca and verify-full.");
  return trustsAny && mode.startsWith("verify") ? "require" : mode;
}

async function clientConfig(address: Address, mode: string, storage: Storage): Promise<ClientConfig> {
  const { host, port, database, property } = address;
  const user = property("user") || userInfo().username;
  const verifies = mode.startsWith("verify");
  const ca = verifies ? await namedFile(property("sslrootcert"), storage) : undefined;
  const anyName = mode === "verify-full" ? {} : { checkServerIdentity: () => undefined };
  return {
    host,
    port,
    user,
    database: database || user,
    // A function, so that the driver never falls back on the server's own PGPASSWORD or password file.
    password: async () => property("password") || Promise.reject(new Error("it asks for the option password")),
    ssl: mode !== "disable" && { ca, rejectUnauthorized: verifies, ...anyName },
    options: property("options"),
    application_name: property("ApplicationName") ?? "Emberline",
    connectionTimeoutMillis: (Number(property("connectTimeout")) || 30) * 1000,
    keepAlive: true,
  };
}

/** They fix the form of the text that values come in. As under JDBC, the session has this machine's zone. */
function sessionSettings({ property }: Address, timeZone: string): string {
  const [{ fixedOffset }, schema] = [zoneOf(timeZone), property("currentSchema")];
  const settings = {
    DateStyle: "ISO",
    extra_float_digits: "3",
    bytea_output: "hex",
    client_encoding: "UTF8",
    // A number is hours east, where a name such as GMT+2 would mean west.
    TimeZone: fixedOffset ? String(fixedOffset / 3600) : fixedOffset === 0 ? "UTC" : timeZone,
    ...(schema && { search_path: schema }),
  };
  const calls = Object.entries(settings).map(
    ([name, value]) => `set_config('${name}', ${stringLiteral(value)}, false)`,
  );
  return `SELECT ${calls.join(", ")}`;
}
