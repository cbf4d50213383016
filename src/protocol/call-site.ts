import type * as pb from "../../gen/spark/connect/expressions_pb.js";
import type { CallSite } from "../errors/origins.js";

function unlocated(fragments: Readonly<Record<string, string>>): ReadonlyMap<string, CallSite> {
  return new Map(Object.entries(fragments).map(([name, fragment]) => [name, { fragment, location: "" }]));
}

const OPERATORS = unlocated({
  "+": "__add__",
  "-": "__sub__",
  "*": "__mul__",
  "/": "__truediv__",
  "%": "__mod__",
  "==": "__eq__",
  "<": "__lt__",
  "<=": "__le__",
  ">": "__gt__",
  ">=": "__ge__",
  "<=>": "eqNullSafe",
  and: "__and__",
  or: "__or__",
  "&": "bitwiseAND",
  "|": "bitwiseOR",
  "^": "bitwiseXOR",
  not: "__invert__",
  in: "isin",
});

const KINDS = unlocated({
  cast: "cast",
  window: "over",
  unresolvedAttribute: "col",
  unresolvedStar: "col",
  unresolvedExtractValue: "__getitem__",
});

/**
 * Where PySpark made an expression. Finding the line is slow in a plain client, which is therefore told not to; the
 * method is then known from the kind of expression.
 */
export function callSiteOf({ common, exprType: { case: kind, value } }: pb.Expression): CallSite | undefined {
  const origin = common?.origin?.function;
  if (origin?.case === "pythonOrigin") return { fragment: origin.value.fragment, location: origin.value.callSite };
  if (kind === "unresolvedAttribute" && value.planId !== undefined) return undefined;
  return kind === "unresolvedFunction" ? OPERATORS.get(value.functionName) : KINDS.get(kind ?? "");
}
