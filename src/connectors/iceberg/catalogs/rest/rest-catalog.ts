import { unsupported } from "../../../../errors/query-error.js";
import type { Properties } from "../../../../plan/command-parts.js";
import type { ConnectorContext } from "../../../context.js";
import { tableExists } from "../../../table-errors.js";
import { icebergException, invalidArgument } from "../../errors.js";
import { IcebergTable } from "../../iceberg-table.js";
import { purgeTable } from "../../index.js";
import { metadataFrom } from "../../metadata/metadata-json.js";
import { CommitStateUnknown, type TableOperations, type TableVersion } from "../../table-operations.js";
import { type IcebergCatalog, type Name, noSuchNamespace, type StagedTable, type StageRequest } from "../catalog.js";
import { withFileIo } from "../file-io.js";
import { bodyOf, type Call, type RestClient, textsOf } from "./client.js";
import { isSuccess, type Reply } from "./http.js";

/** What stands between the parts of a namespace in a URL. */
const SEPARATOR = "\u001f";
/** What servers answer for a route that they lack. */
const NO_ROUTE = [400, 404, 405, 406, 501];

/** A catalog behind Iceberg's REST protocol. The server writes the metadata files, and we write the rest. */
export class RestCatalog implements IcebergCatalog {
  constructor(
    private readonly name: string,
    private readonly client: RestClient,
    private readonly context: ConnectorContext,
  ) {}

  async loadTable(name: Name): Promise<IcebergTable | undefined> {
    if (name.length < 2 || !name.every(isSegment)) return undefined;
    const reply = await this.call({ method: "GET", path: pathOf(name, "tables") });
    if (reply.status !== 404) {
      const version = versionIn(reply, name);
      return new IcebergTable(this.operationsOf(name), version, await this.contextFor(reply, version));
    }
    if (isSuccess(await this.call({ method: "GET", path: pathOf(name, "views") })))
      throw unsupported(`views in the catalog ${this.name}, such as ${name.join(".")}`);
    return undefined;
  }

  async stageTable(name: Name, { schema, location, properties }: StageRequest): Promise<StagedTable> {
    const { namespace, name: last } = identifierOf(name);
    const body = { name: last, location, schema, properties, "stage-create": true };
    const reply = await this.call({ method: "POST", path: `${namespacePath(namespace)}/tables`, body });
    if (reply.status === 409) throw tableExists(name);
    const version = versionIn(reply, name);
    const { metadata } = version;
    const operations = this.operationsOf(name, metadata["table-uuid"]);
    const context = await this.contextFor(reply, version);
    // Servers mark a staged table with this, and Spark stages none for a plain CREATE TABLE.
    const { "created-at": _, ...added } = metadata.properties;
    return { operations, location: metadata.location, context, properties: added };
  }

  locationFor(_table: IcebergTable, wanted: string): string {
    return wanted;
  }

  async dropTable(table: IcebergTable, name: Name, purge: boolean): Promise<void> {
    const byServer = purge && (await this.client.options(this.context))["rest-catalog-purge"] === "true";
    const query = { purgeRequested: String(byServer) };
    await this.change({ method: "DELETE", path: pathOf(name, "tables"), query });
    if (purge && !byServer) await purgeTable(table);
  }

  renameTable(_table: IcebergTable, from: Name, to: Name): Promise<void> {
    const body = { source: identifierOf(from), destination: identifierOf(to) };
    return this.change({ method: "POST", path: "tables/rename", body });
  }

  async listTables(namespace: Name): Promise<string[]> {
    const found =
      namespace.length > 0 && (await this.pages(`${namespacePath(namespace)}/tables`, "identifiers", [404]));
    if (!found) throw noSuchNamespace(namespace);
    return found.map((each) => String(Object(each).name));
  }

  async listViews(namespace: Name): Promise<string[]> {
    const found =
      namespace.length > 0 && (await this.pages(`${namespacePath(namespace)}/views`, "identifiers", NO_ROUTE));
    return found ? found.map((each) => String(Object(each).name)) : [];
  }

  async listNamespaces(parent: Name): Promise<string[] | undefined> {
    const query: Properties = parent.length > 0 ? { parent: parent.join(SEPARATOR) } : {};
    const found = await this.pages("namespaces", "namespaces", [404], query);
    return found?.flatMap((parts) =>
      Array.isArray(parts) && parts.length > parent.length ? String(parts[parent.length]) : [],
    );
  }

  async loadNamespace(name: Name): Promise<Properties | undefined> {
    const reply = await this.call({ method: "GET", path: namespacePath(name) });
    return reply.status === 404 ? undefined : textsOf(bodyOf(reply).properties);
  }

  async createNamespace(namespace: Name, properties: Properties): Promise<boolean> {
    const reply = await this.call({ method: "POST", path: "namespaces", body: { namespace, properties } });
    if (reply.status !== 409 && !isSuccess(reply)) throw reply.failure();
    return reply.status !== 409;
  }

  alterNamespace(name: Name, updates: Properties, removals: readonly string[]): Promise<void> {
    return this.change({ method: "POST", path: `${namespacePath(name)}/properties`, body: { updates, removals } });
  }

  dropNamespace(name: Name): Promise<void> {
    return this.change({ method: "DELETE", path: namespacePath(name) });
  }

  /** A server may know a staged table by the id that it gave it. */
  private operationsOf(name: Name, stagedId?: string): TableOperations {
    const path = pathOf(name, "tables");
    // A view or a stream goes on using the table after the statement that opened it has ended.
    const lasting = { ...this.context, run: { ...this.context.run, signal: new AbortController().signal } };
    const call = (request: Call) => this.client.call(request, lasting);
    return {
      name: [this.name, ...name].join("."),
      refresh: async () => {
        const reply = await call({ method: "GET", path });
        return reply.status === 404 ? undefined : versionIn(reply, name);
      },
      commit: async ({ requirements, updates: given }) => {
        const updates = given.map((each) =>
          each.action === "assign-uuid" && stagedId ? { ...each, uuid: stagedId } : each,
        );
        const reply = await call({
          method: "POST",
          path,
          body: { identifier: identifierOf(name), requirements, updates },
        });
        if (reply.status === 409) return undefined;
        if (reply.status >= 300 && reply.status < 500 && reply.status !== 408) throw reply.failure();
        try {
          return versionIn(reply, name);
        } catch {
          throw new CommitStateUnknown(reply.failure().detail);
        }
      },
    };
  }

  /** A catalog may hand out keys for one table's files. Of several, those for the longest prefix are meant. */
  private async contextFor(reply: Reply, { metadata: { location } }: TableVersion): Promise<ConnectorContext> {
    const { config, "storage-credentials": credentials } = bodyOf(reply);
    const [closest] = (Array.isArray(credentials) ? credentials : [])
      .filter((each) => `${location}/`.startsWith(each?.prefix))
      .sort((a, b) => b.prefix.length - a.prefix.length);
    const options = { ...(await this.client.options(this.context)), ...textsOf(config), ...textsOf(closest?.config) };
    if (options["scan-planning-mode"] === "server") throw unsupported("scans that a REST catalog plans itself");
    return withFileIo(this.context, options);
  }

  /** Undefined for one of the statuses `absent`. */
  private async pages(path: string, member: string, absent: readonly number[], query: Properties = {}) {
    const items: unknown[] = [];
    const seen = new Set<string>();
    for (let next: Properties | undefined = {}; next; ) {
      const reply = await this.call({ method: "GET", path, query: { ...query, ...next } });
      if (absent.includes(reply.status)) return undefined;
      const { [member]: page, "next-page-token": pageToken } = bodyOf(reply);
      if (Array.isArray(page)) for (const item of page) items.push(item);
      next = typeof pageToken === "string" && pageToken !== "" ? { pageToken } : undefined;
      if (next && seen.size === seen.add(next.pageToken).size)
        throw icebergException("RESTException", `The catalog ${this.name} gives the same page of a list again.`);
    }
    return items;
  }

  private async change(call: Call): Promise<void> {
    const reply = await this.call(call);
    if (!isSuccess(reply)) throw reply.failure();
  }

  private call(call: Call): Promise<Reply> {
    return this.client.call(call, this.context);
  }
}

function versionIn(reply: Reply, name: Name): TableVersion {
  const { metadata, "metadata-location": file } = bodyOf(reply);
  const metadataLocation = typeof file === "string" ? file : "";
  return { metadata: metadataFrom(metadata, metadataLocation || name.join(".")), metadataLocation };
}

function identifierOf(name: Name) {
  if (name.length < 2) throw invalidArgument(`The table ${name.join(".")} needs a namespace in a REST catalog.`);
  return { namespace: name.slice(0, -1), name: name[name.length - 1] };
}

function pathOf(name: Name, kind: "tables" | "views"): string {
  return `${namespacePath(name.slice(0, -1))}/${kind}/${segment(name[name.length - 1])}`;
}

function namespacePath(namespace: Name): string {
  return `namespaces/${namespace.map(segment).join(encodeURIComponent(SEPARATOR))}`;
}

/** A URL would take `..` for a step up, however it is encoded. */
function isSegment(part: string): boolean {
  return !/^\.{0,2}$/.test(part) && !part.includes(SEPARATOR);
}

function segment(part: string): string {
  if (!isSegment(part)) throw invalidArgument(`"${part}" cannot be part of a name in a REST catalog.`);
  return encodeURIComponent(part);
}
