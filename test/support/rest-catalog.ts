import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { encodeMetadata, parseJson, toJson } from "../../src/connectors/iceberg/metadata/metadata-json.js";
import { applyUpdates } from "../../src/connectors/iceberg/metadata/updates.js";
import { folderWith } from "./files.js";

/**
 * Just enough of a REST catalog, with one namespace `db`, to bring about what a real one will not on demand.
 * `intercept` sees each request first. It may give a status, body and headers, or "cut", and may call `serve` itself.
 */
export async function fakeRestCatalog(intercept = (_request, _serve) => undefined) {
  const [folder, tables, requests] = [folderWith(), new Map(), []];
  const loaded = (metadata) => [
    200,
    { metadata: parseJson(String(encodeMetadata(metadata))), "metadata-location": "x" },
  ];
  function serve({ method, path, body }) {
    if (path.endsWith("/v1/config")) return [200, { defaults: {}, overrides: {} }];
    const [isOurs, name] = /\/namespaces\/db\/tables(?:\/(\w+))?$/.exec(path) ?? [];
    if (isOurs && method === "POST" && !name) {
      const location = body.location ?? `${folder}/${body.name}`;
      return loaded(
        applyUpdates(undefined, [
          { action: "add-schema", schema: body.schema, "last-column-id": 0 },
          { action: "set-location", location },
        ]),
      );
    }
    if (name && method === "POST") tables.set(name, applyUpdates(tables.get(name), body.updates));
    return tables.has(name) ? loaded(tables.get(name)) : [404, { error: { message: "missing", code: 404 } }];
  }
  const server = createServer(async (incoming, response) => {
    const [{ method, headers }, url, raw] = [incoming, new URL(incoming.url, "http://127.0.0.1"), await text(incoming)];
    const body = raw.startsWith("{") ? parseJson(raw) : Object.fromEntries(new URLSearchParams(raw));
    const request = { method, path: url.pathname, query: Object.fromEntries(url.searchParams), headers, body };
    requests.push(request);
    const reply = intercept(request, () => serve(request)) ?? serve(request);
    if (reply === "cut") response.destroy();
    else response.writeHead(reply[0], reply[2]).end(toJson(reply[1] ?? {}));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return { uri: `http://127.0.0.1:${server.address().port}`, folder, requests };
}

/** The settings of an Iceberg catalog, from its options. */
export function catalogSettings(options, name = "lake"): Map<string, string> {
  const key = `spark.sql.catalog.${name}`;
  const className = `org.apache.iceberg.spark.Spark${name === "spark_catalog" ? "Session" : ""}Catalog`;
  return new Map([[key, className], ...Object.entries(options).map(([option, value]) => [`${key}.${option}`, value])]);
}
