import { analysisError, DOCROOT } from "../../errors/query-error.js";
import { sameName } from "../../functions/collections/extract.js";
import type { NodeOfKind, RelationNode } from "../../plan/relation-node.js";
import { quoteName } from "../../types/type-names.js";
import type { Environment, NamedTable } from "../environment.js";
import { freshUse, relationOf, type Scope, scopeOf } from "../names/scope.js";
import { analyzeRelation } from "../relations.js";
import { analyzeRecursive } from "./recursion.js";

const PRECEDENCE_POLICY = "spark.sql.legacy.ctePrecedencePolicy";

export function withCommonTables({ tables, recursive }: NodeOfKind<"with">, outer: Environment): Environment {
  if (recursive && outer.settings.overrides[PRECEDENCE_POLICY] === "LEGACY") {
    throw analysisError(
      "RECURSIVE_CTE_IN_LEGACY_MODE",
      `WITH RECURSIVE cannot be used while ${PRECEDENCE_POLICY} is LEGACY.`,
    );
  }
  let env = outer;
  for (const table of tables) {
    const inner = enteringQuery(table.query, { ...env, prevailingTables: undefined });
    const scope = recursive ? analyzeRecursive(table, inner) : analyzeRelation(table.query, inner);
    const relation = relationOf(scope);
    env = withTable(env, table.name, () => withRepeats(scopeOf(freshUse(relation, true), [table.name]), scope));
  }
  return env;
}

/** A column that the query lists twice is still one column, so its name is not ambiguous. */
function withRepeats(use: Scope, original: Scope): Scope {
  const identities = new Map(original.attributes.map(({ identity }, i) => [identity, use.attributes[i].identity]));
  const attributes = use.attributes.map((attribute, i) => {
    return { ...attribute, identity: identities.get(original.attributes[i].identity) ?? attribute.identity };
  });
  return { ...use, attributes };
}

export function withTable(env: Environment, name: string, use: NamedTable["use"]): Environment {
  return { ...env, commonTables: [{ name, use }, ...env.commonTables] };
}

export function findCommonTable(name: string, env: Environment): NamedTable | undefined {
  const isWanted = (table: NamedTable) => sameName(table.name, name, env.settings);
  return env.prevailingTables?.find(isWanted) ?? env.commonTables.find(isWanted);
}

/**
 * The environment of a subquery or a CTE's query. Under `ctePrecedencePolicy` LEGACY an outer CTE wins over an inner
 * one of the same name, and under EXCEPTION that clash is an error.
 */
export function enteringQuery(node: RelationNode, env: Environment): Environment {
  const policy = env.settings.overrides[PRECEDENCE_POLICY];
  if (policy === "LEGACY") {
    return { ...env, commonTables: [], prevailingTables: [...(env.prevailingTables ?? []), ...env.commonTables] };
  }
  const own = policy === "EXCEPTION" && node.kind === "with" ? node.tables : [];
  const reused = own.find((table) => findCommonTable(table.name, env));
  if (!reused) return env;
  const name = quoteName(reused.name);
  const detail = `An inner and an outer WITH both define ${name}. Rename one, or set ${PRECEDENCE_POLICY} to CORRECTED.`;
  throw analysisError("AMBIGUOUS_ALIAS_IN_NESTED_CTE", detail, {
    name,
    config: `"${PRECEDENCE_POLICY}"`,
    docroot: DOCROOT,
  });
}
