// Which collation wins when strings meet.
import { analysisError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import { children } from "../../plan/traversal.js";
import { collationsIn, isCollated, withCollation } from "../../types/collation/collated-types.js";
import { INDETERMINATE } from "../../types/collation/names.js";
import { type DataType, mapLeafTypes, STRING } from "../../types/data-type.js";
import { quoteType } from "../../types/type-names.js";
import { isCast } from "../cast/cast-to.js";
import type { Binder } from "../definition.js";
import { literal } from "../literal.js";

/** From the strongest: a COLLATE clause, a clash of two columns, a column, and a literal. */
const [EXPLICIT, CLASHED, IMPLICIT, DEFAULT] = [0, 1, 2, 3];

interface Claim {
  readonly collation: string;
  readonly strength: number;
}

/** A claim for each string in an expression's type, from left to right. */
function claimsOf(expression: Expression): Claim[] {
  const own = collationsIn(expression.type);
  const all = (strength: number) =>
    own.map((collation) => ({ collation, strength: collation === INDETERMINATE ? CLASHED : strength }));
  if (own.length === 0 || expression.kind === "literal") return all(DEFAULT);
  if (expression.kind === "column" || expression.kind === "subquery") return all(IMPLICIT);
  if (expression.kind === "window") return claimsOf(expression.function);
  if (expression.kind === "call" && expression.name === "collate") return all(EXPLICIT);
  if (expression.kind === "call" && expression.name === "named_struct")
    return expression.args.filter((_, i) => i % 2 === 1).flatMap(claimsOf);
  if (isCast(expression)) return all(collationsIn(expression.args[0].type).length > 0 ? IMPLICIT : DEFAULT);
  const parts = children(expression)
    .map(claimsOf)
    .filter((claims) => claims.length > 0);
  if (parts.length === 0) return all(DEFAULT);
  if (parts.every((claims) => claims.length === own.length)) return winners(parts);
  // It builds or takes apart a value with several strings, each of which is as strong as where it came from.
  const strengthOf = (wanted: string) =>
    Math.min(DEFAULT, ...parts.flat().map(({ collation, strength }) => (collation === wanted ? strength : DEFAULT)));
  return own.map((collation) => ({ collation, strength: strengthOf(collation) }));
}

function winners(sides: readonly Claim[][]): Claim[] {
  return sides.reduce((best, claims) => best.map((claim, i) => stronger(claim, claims[i])));
}

function stronger(a: Claim, b: Claim): Claim {
  if (a.strength !== b.strength) return a.strength < b.strength ? a : b;
  if (a.collation === b.collation) return a;
  if (a.strength !== EXPLICIT) return { collation: INDETERMINATE, strength: CLASHED };
  const explicitTypes = [a, b].map(({ collation }) => quoteType({ ...STRING, collation })).join(", ");
  const detail = `Two COLLATE clauses disagree: ${explicitTypes}.`;
  throw analysisError("COLLATION_MISMATCH.EXPLICIT", detail, { explicitTypes });
}

/** Gives the strings of all the expressions the collation that wins. Those whose shapes differ stay as they are. */
export function withOneCollation(expressions: readonly Expression[], binder: Binder): readonly Expression[] {
  if (!expressions.some(({ type }) => isCollated(type))) return expressions;
  const sides = expressions.map(claimsOf).filter((claims) => claims.length > 0);
  if (sides.some((claims) => claims.length !== sides[0].length)) return expressions;
  const collations = winners(sides).map(({ collation }) => collation);
  return expressions.map((expression) => {
    const type = withCollations(expression.type, collations);
    if (collationsIn(expression.type).every((collation, i) => collation === collations[i])) return expression;
    return expression.kind === "literal" ? literal(expression.value, type) : binder.cast(expression, type);
  });
}

function withCollations(type: DataType, collations: readonly string[]): DataType {
  let next = 0;
  return mapLeafTypes(type, (leaf) => (leaf.kind === "string" ? withCollation(leaf, collations[next++]) : leaf));
}

/** For an operation that has to know how its operands compare. */
export function requireDeterminate(operands: readonly Expression[], display: string): void {
  if (!operands.some(({ type }) => collationsIn(type).includes(INDETERMINATE))) return;
  const expr = `"${display}"`;
  const detail = `The strings in ${expr} have different collations. Choose one with COLLATE.`;
  throw analysisError("INDETERMINATE_COLLATION_IN_EXPRESSION", detail, { expr });
}
