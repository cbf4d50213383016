import { analysisError, illegalArgumentError } from "../../errors/query-error.js";
import { newColumn } from "../../plan/expression.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { LONG } from "../../types/data-type.js";
import { quoteName, searchPathText } from "../../types/type-names.js";
import type { StoredRelation } from "../context.js";
import type { Environment } from "../environment.js";
import { attributeOf, freshUse, relationOf, resolvedScope, type Scope, scopeOf } from "../names/scope.js";
import { slicedRange } from "../operators/partitions.js";
import { findCommonTable } from "../subqueries/common-tables.js";
import { optionsAsOf } from "./time-travel.js";
import { analyzeView } from "./views.js";

export function analyzeLocalRows({ fields, rows }: Pick<NodeOfKind<"localRows">, "fields" | "rows">): Scope {
  const columns = fields.map(({ name, type, nullable, metadata }) => newColumn(name, type, nullable, metadata));
  return scopeOf({ columns, plan: { kind: "rows", columns, rows } });
}

export function analyzeRange(
  { start, end, step, partitions }: Omit<NodeOfKind<"range">, "kind">,
  { binder }: Environment,
): Scope {
  if (step === 0n) throw illegalArgumentError("_LEGACY_ERROR_UNCLASSIFIED", "The step of a range cannot be 0.");
  const column = newColumn("id", LONG, false);
  return slicedRange(
    scopeOf({ columns: [column], plan: { kind: "range", column, start, end, step } }),
    partitions,
    binder,
  );
}

/** A streaming DataFrame that stands in a query twice, as in a self-join, is one source. */
function loadKey(node: NodeOfKind<"read" | "table">): object | bigint {
  return (node.kind === "read" ? node.stream : node.isStream) ? (node.planId ?? node) : node;
}

export function analyzeRead(node: NodeOfKind<"read">, { attempt, context }: Environment): Scope {
  const relation = attempt.loader.load(loadKey(node), () => context.readFiles(node));
  return relation.partitions ? resolvedScope(relation) : storedScope(relation, []);
}

function storedScope({ plan, columns, metadata = [] }: StoredRelation, qualifier: readonly string[]): Scope {
  const use = freshUse({ plan, columns: [...columns, ...metadata] });
  const attributes = use.columns.map((column) => attributeOf(column, qualifier));
  return { plan: use.plan, attributes: attributes.slice(0, columns.length), hidden: attributes.slice(columns.length) };
}

export function analyzeTable(node: NodeOfKind<"table">, env: Environment): Scope {
  const { name } = node;
  const common = name.length === 1 && findCommonTable(name[0], env);
  if (common) return common.use();
  const options = optionsAsOf(node, env);
  const found = env.attempt.loader.load(loadKey(node), () =>
    env.context[node.isStream ? "findStream" : "findRelation"]?.(name, options),
  );
  if (!found) {
    const relationName = quoteName(name);
    throw analysisError("TABLE_OR_VIEW_NOT_FOUND", `${relationName} cannot be found among the tables and views.`, {
      relationName,
      searchPath: searchPathText(env.context.session.path),
    });
  }
  const relation = found.kind === "view" ? analyzeView(found, env) : found.relation;
  const scope = storedScope(relation, found.qualifier);
  const { originOf, planId: viewOf } = found;
  const attributes =
    viewOf === undefined
      ? scope.attributes
      : scope.attributes.map((each) => ({ ...each, viewOf, originId: originOf?.(each.key) }));
  return { ...scope, attributes, plan: found.use?.(relationOf(scope)) ?? scope.plan };
}
