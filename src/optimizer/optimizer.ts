import type { Relation } from "../plan/plan.js";
import { allOperators } from "../plan/references.js";
import type { Rule, RuleContext } from "./rule.js";
import { batchJsonPaths } from "./rules/batch-json-paths.js";
import { booleanSimplification } from "./rules/boolean-simplification.js";
import { columnPruning } from "./rules/column-pruning.js";
import { constantFolding } from "./rules/constant-folding.js";
import { convertToLocalRelation } from "./rules/convert-to-local-relation.js";
import { countKeptRows } from "./rules/count-kept-rows.js";
import { eliminateCollectionOrder } from "./rules/eliminate-collection-order.js";
import { ensureRowOrder } from "./rules/ensure-row-order.js";
import { extractPythonUdfs } from "./rules/extract-python-udfs.js";
import { insertCollationKeys } from "./rules/insert-collation-keys.js";
import { limitPushDown } from "./rules/limit-push-down.js";
import { nullPropagation } from "./rules/null-propagation.js";
import { pullOutNondeterministic } from "./rules/pull-out-nondeterministic.js";
import { pushDownPredicates } from "./rules/push-down-predicates.js";
import { resolveInputFile } from "./rules/resolve-input-file.js";
import { simplifyConditionals } from "./rules/simplify-conditionals.js";
import { sortBeforeRepartition } from "./rules/sort-before-repartition.js";

/** Each runs once, in this order. DuckDB orders joins and moves filters itself, so these are the rules that it cannot know. */
export const RULES: readonly Rule[] = [
  simplifyConditionals,
  nullPropagation,
  booleanSimplification,
  convertToLocalRelation,
  constantFolding,
  resolveInputFile,
  pullOutNondeterministic,
  insertCollationKeys,
  ensureRowOrder,
  countKeptRows,
  pushDownPredicates,
  limitPushDown,
  columnPruning,
  batchJsonPaths,
  sortBeforeRepartition,
  eliminateCollectionOrder,
  extractPythonUdfs,
];

export function optimize(analyzed: Relation, context: RuleContext, rules = RULES): Relation {
  const operatorsOf = ({ plan }: Relation) => [...allOperators(plan, { subqueries: true })];
  let [relation, operators] = [analyzed, operatorsOf(analyzed)];
  for (const rule of rules) {
    if (!operators.some(rule.matches)) continue;
    const rewritten = rule.apply(relation, context);
    if (rewritten !== relation) [relation, operators] = [rewritten, operatorsOf(rewritten)];
  }
  return relation;
}
