import { BOOLEAN, DOUBLE, FLOAT } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { type ScalarFunction, scalar } from "../definition.js";
import { isLiteral } from "../literal.js";
import { uncast } from "../parameters.js";
import { sql } from "../sql.js";
import { mayFail } from "./fallibility.js";
import { infix, LEFT_AND_RIGHT, unifyExactly } from "./operands.js";

type Condition = () => boolean | null;

/** `decisive` is the value of one side that settles the result, so that the right side is not computed. */
function connective(word: "AND" | "OR", decisive: boolean, doc: string): ScalarFunction {
  return scalar({
    name: word.toLowerCase(),
    doc,
    example: [`${decisive} ${word} NULL`, String(decisive)],
    params: LEFT_AND_RIGHT,
    coerce: (args, binder) => unifyExactly(args, BOOLEAN, binder),
    returns: BOOLEAN,
    display: infix(word),
    takes: "lazy",
    decidedBy: decisive,
    canFail: false,
    evaluate(left: Condition, right: Condition) {
      const first = left();
      if (first === decisive) return decisive;
      const second = right();
      return second === decisive || first !== null ? second : null;
    },
    lower([left, right], { args }) {
      // DuckDB would drop the left side, and its error.
      if (isLiteral(args[1], decisive) && mayFail(args[0])) return undefined;
      const plain = sql`(${left} ${sql.raw(word)} ${right})`;
      // DuckDB computes both sides, in any order.
      return mayFail(args[1]) ? sql`(CASE WHEN ${left} = ${decisive} THEN ${decisive} ELSE ${plain} END)` : plain;
    },
  });
}

export const and = connective("AND", false, "True if both sides are, false if either is false, otherwise NULL.");
export const or = connective("OR", true, "True if either side is, false if both are false, otherwise NULL.");

export const not = scalar({
  name: "not",
  aliases: ["!"],
  doc: "The opposite of a condition.",
  example: ["NOT false", "true"],
  params: { condition: BOOLEAN },
  returns: BOOLEAN,
  display: ([condition]) => `(NOT ${condition})`,
  canFail: false,
  evaluate: (condition: boolean) => !condition,
  lower: ([condition]) => sql`(NOT ${condition})`,
});

function nullTest(name: string, words: string, wanted: boolean): ScalarFunction {
  return scalar({
    name,
    doc: `Whether a value is ${wanted ? "" : "not "}NULL.`,
    example: [`${name}(NULL)`, String(wanted)],
    params: { value: "any" },
    returns: BOOLEAN,
    nullable: false,
    display: ([value]) => `(${value} IS ${words})`,
    takes: "nullable",
    ifNeverNull: !wanted,
    canFail: false,
    evaluate: (value: Value) => (value === null) === wanted,
    lower: ([value]) => sql`(${value} IS ${sql.raw(words)})`,
  });
}

export const isNull = nullTest("isnull", "NULL", true);
export const isNotNull = nullTest("isnotnull", "NOT NULL", false);

/** A null test that takes only conditions. */
function unknownTest(words: string, test: string): ScalarFunction {
  return scalar({
    name: `is ${words.toLowerCase()}`,
    visibility: "protocol",
    doc: `The SQL test IS ${words}.`,
    redirect: (args, binder) => (args[0]?.type.kind === "null" ? binder.call(test, ...args) : undefined),
    params: { condition: uncast(BOOLEAN) },
    returns: BOOLEAN,
    // Spark keeps the word only where the condition needed no resolving.
    display: ([condition], _, [{ kind }]) =>
      `(${condition} IS ${kind === "literal" ? words : words.replace("UNKNOWN", "NULL")})`,
    rewrite: (args, binder) => binder.call(test, ...args),
  });
}

export const isUnknown = unknownTest("UNKNOWN", "isnull");
export const isNotUnknown = unknownTest("NOT UNKNOWN", "isnotnull");

export const isNan = scalar({
  name: "isnan",
  doc: "Whether a number is NaN; false for NULL.",
  example: ["isnan(double('NaN'))", "true"],
  params: { value: [DOUBLE, FLOAT] },
  returns: BOOLEAN,
  nullable: false,
  takes: "nullable",
  canFail: false,
  evaluate: (value: number | null) => Number.isNaN(value),
  lower: ([value]) => sql`coalesce(isnan(${value}), false)`,
});
