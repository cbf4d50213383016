import { unsupported } from "../../errors/query-error.js";
import { notAllowed } from "../../storage/local/access.js";
import type { Storage } from "../../storage/storage.js";
import { invalid, type JdbcOptions } from "./options.js";

/** Where a database server is, and how to talk to it. */
export interface Address {
  readonly host: string;
  readonly port: number;
  /** Empty if the URL names none. */
  readonly database: string;
  /** A property of the driver, from the URL or else from the options. */
  property(name: string): string | undefined;
}

const URL_PARTS =
  /^jdbc:(\w+):(?:\/\/(\[[\da-f:.]+\]|[\w.-]*)(?::(\d{1,5}))?(?:\/([^?]*))?|\/?([^?/:]*))(?:\?(.*))?$/is;

/** Fails if the server is confined and does not allow this database. `refused` are properties that it cannot honour. */
export function addressOf(options: JdbcOptions, storage: Storage, refused: readonly string[]): Address {
  const url = parseUrl(options.url);
  // Neither message repeats the URL, which may hold a password.
  if (!url && /^[^?]*\/\/[^/?]*,/.test(options.url)) throw unsupported("a JDBC URL with several hosts");
  if (!url) throw invalid("A JDBC URL has the form jdbc:NAME://HOST:PORT/DATABASE?KEY=VALUE.");
  const { isPostgresql, host, port, database, properties } = url;
  const allows = (entry: string) => {
    const other = parseUrl(entry);
    const isSameServer = other?.isPostgresql === isPostgresql && other.host === host && other.port === port;
    return isSameServer && (other.database === "" || other.database === database);
  };
  if (storage.allowList && !storage.allowList.databases.some(allows))
    throw notAllowed(`jdbc:${url.name}://${host}:${port}/${database}`, " Add this URL with --allow-path.");
  const property = (name: string) => properties.get(name.toLowerCase()) ?? options.text(name);
  const unknown = refused.find((name) => property(name) !== undefined);
  if (unknown) throw unsupported(`the JDBC property ${unknown}`);
  return { host: host.replace(/^\[|\]$/g, ""), port, database, property };
}

/** The text of a file that a property names, such as an authority's certificate. */
export async function namedFile(path: string | undefined, storage: Storage): Promise<string | undefined> {
  return path === undefined ? undefined : String(await storage.readAll(storage.resolve(path)));
}

function parseUrl(url: string) {
  const [, name, host, port, path, bare, query] = URL_PARTS.exec(url) ?? [];
  if (!name || Number(port) > 65535) return undefined;
  const isPostgresql = name.toLowerCase() === "postgresql";
  const pairs = (query ?? "").split("&").map((pair) => /^([^=]*)=?(.*)$/s.exec(pair) ?? []);
  try {
    return {
      name,
      isPostgresql,
      host: host?.toLowerCase() || "localhost",
      port: Number(port ?? (isPostgresql ? 5432 : 3306)),
      database: decode(path ?? bare ?? ""),
      properties: new Map(pairs.map(([, key = "", value = ""]) => [key.toLowerCase(), decode(value)])),
    };
  } catch {
    return undefined;
  }
}

function decode(text: string): string {
  return decodeURIComponent(text.replaceAll("+", " "));
}
