// INSERT works on a temporary view that does nothing but read a source, as `CREATE TEMPORARY VIEW … USING` makes.
import { queryField } from "../../catalog/columns.js";
import type { Frame, TableOrView, TemporaryView } from "../../catalog/entries.js";
import type { TableProvider } from "../../connectors/connector.js";
import { openSource } from "../../connectors/reads.js";
import { unsupported } from "../../errors/query-error.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { analyzeIn } from "../analysis-context.js";
import { cacheKey, type Run } from "../name-lookup.js";

export type FilesView = TemporaryView & { readonly query: NodeOfKind<"read">; readonly frame: Frame };

export function isFilesView(entry: TableOrView): entry is FilesView {
  return entry.kind === "temporaryView" && entry.frame !== undefined && entry.query.kind === "read";
}

export async function openFilesView(view: FilesView, { session, signal }: Run): Promise<TableProvider> {
  const provider = await openSource(withItsColumns(view), session.fileContext(signal));
  if (provider.schema.map(({ name }) => name).join() === view.columns.map(({ name }) => name).join()) return provider;
  throw unsupported("INSERT into a view whose files hold its partition columns too");
}

/** The view lists its files anew, and drops any cached rows. */
export async function refreshFilesView(view: FilesView, run: Run): Promise<void> {
  const { cache } = run.session;
  const { frame } = view;
  const relation = await analyzeIn(withItsColumns(view), run, { origin: frame.origin });
  frame.analysed = { ...frame.analysed, relation };
  const level = cache.levelOf(cacheKey(view));
  await cache.unpersist(cacheKey(view));
  if (level) cache.persist(cacheKey(view), level);
}

/** Inference might give other types now. */
function withItsColumns({ query, columns }: FilesView): NodeOfKind<"read"> {
  return { ...query, planId: undefined, schema: columns.map(queryField) };
}
