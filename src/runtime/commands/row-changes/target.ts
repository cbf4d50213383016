import { fullName, type Name, type TemporaryView } from "../../../catalog/entries.js";
import { isInSystem } from "../../../catalog/session-catalog.js";
import { tableOfRead } from "../../../catalog/source-tables.js";
import type { TableProvider } from "../../../connectors/connector.js";
import { openSource } from "../../../connectors/reads.js";
import { isSourceName } from "../../../connectors/registry.js";
import type { FileReadNode, Options, RelationNode } from "../../../plan/relation-node.js";
import { type Run, useKey } from "../../name-lookup.js";
import { loadTable } from "../catalogs.js";

/** The table that a statement changes. */
export interface Target {
  /** Statements on one name take turns. For files it is the format and the path. */
  readonly name: Name;
  readonly qualifier: Name;
  readonly isPath: boolean;
  /** Set if a view on the way picks some of the rows or columns. */
  readonly isPartial?: boolean;
  readonly options?: Options;
  open(): Promise<TableProvider | undefined>;
}

/** Follows aliases and temporary views down to a table. Undefined if they lead to anything else. */
export function findTarget(node: RelationNode, run: Run, view?: TemporaryView): Target | undefined {
  switch (node.kind) {
    case "alias":
    case "select":
    case "project":
    case "filter": {
      const target = findTarget(node.input, run, view);
      return target && (keepsEverything(node) ? target : { ...target, isPartial: true });
    }
    case "read": {
      const table = tableOfRead(node, run.session.settings, run.session.catalog, view?.frame?.origin);
      return table ? storedTarget(table.name, table.options, run) : filesTarget(node, run);
    }
    case "table": {
      const { name, options = {} } = node;
      const stored = (whole: Name) => storedTarget(whole, options, run);
      const { catalog } = run.session;
      const isView = view?.frame ? view.frame.views.has(useKey({ kind: "VIEW", name })) : catalog.temporaryView(name);
      const inPlugin = !isView && catalog.pluginName(name, view?.frame ? view.frame.origin : view?.origin);
      if (inPlugin) return stored(inPlugin);
      const entry = findEntry(name, run, view);
      if (!entry) {
        const isPath = name.length === 2 && isSourceName(name[0]);
        return isPath ? filesTarget({ kind: "read", format: name[0], paths: [name[1]], options }, run) : undefined;
      }
      if (entry.kind === "table") return stored(fullName(entry));
      const target = entry.kind === "temporaryView" ? findTarget(entry.query, run, entry) : undefined;
      return target && { ...target, qualifier: fullName(entry) };
    }
    default:
      return undefined;
  }
}

function findEntry(name: Name, { session: { catalog } }: Run, view?: TemporaryView) {
  // A DataFrame's view reads the views that there were when it was made.
  const pinned = view?.frame?.views.get(useKey({ kind: "VIEW", name }));
  if (pinned) return pinned;
  const origin = view?.frame ? view.frame.origin : view?.origin;
  return catalog.onPath(
    name,
    (whole) =>
      (view?.frame ? undefined : catalog.temporaryView(whole, origin)) ??
      (isInSystem(whole) ? undefined : catalog.shared.relation(catalog.member(whole, origin))),
    origin,
  );
}

function storedTarget(name: Name, options: Options, run: Run): Target {
  return { name, qualifier: name, isPath: false, options, open: () => loadTable(name, options, run) };
}

function filesTarget(node: FileReadNode, { session, signal }: Run): Target {
  const name = [node.format?.toLowerCase() ?? "", node.paths[0] ?? node.options.path ?? ""];
  return { name, qualifier: [], isPath: true, open: () => openSource(node, session.fileContext(signal)) };
}

function keepsEverything(node: Extract<RelationNode, { kind: "alias" | "select" | "project" | "filter" }>): boolean {
  if (node.kind === "alias") return !node.columnNames;
  if (node.kind === "filter") return false;
  if (node.kind === "select" && (node.distinct || node.groupBy || node.having || node.qualify)) return false;
  const [item, second] = node.items;
  return item?.kind === "star" && !item.target && !item.except && !second;
}
