import { parseAttributeName } from "../../parser/names.js";
import type { Expression } from "../../plan/expression.js";
import type { Relation } from "../../plan/plan.js";
import { Grouping } from "../aggregation/grouping.js";
import type { Environment } from "../environment.js";
import { resolveItem } from "../expressions/expressions.js";
import type { Scope } from "../names/scope.js";
import { type Item, siteOf } from "../names/site.js";
import { defined, projected } from "../plan-builder.js";

/** What `col(name)` means. */
export function columnNamed(name: string, input: Scope, env: Environment): Item {
  return resolveItem({ kind: "attribute", path: parseAttributeName(name) }, siteOf(input, env));
}

/** One row of named aggregates over the whole input. */
export function overAllRows(input: Scope, cells: readonly (readonly [name: string, value: Expression])[]): Relation {
  const grouping = new Grouping(input);
  const definitions = cells.map(([name, value]) => defined(name, grouping.rewrite(value)));
  return projected(grouping.plan, definitions);
}
