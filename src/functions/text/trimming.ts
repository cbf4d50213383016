import { STRING } from "../../types/data-type.js";
import { secondFirst } from "../argument-order.js";
import { trimming as collatedTrimming } from "../collation/strings.js";
import { searches } from "../collation/uses.js";
import { type ScalarFunction, scalar } from "../definition.js";
import { optional } from "../parameters.js";
import { sql } from "../sql.js";
import { characters } from "./characters.js";

type Side = "BOTH" | "LEADING" | "TRAILING";

function trimmed(text: string, unwanted: string, side: Side): string {
  const items = unwanted === " " ? text : characters(text);
  const set = unwanted === " " ? unwanted : characters(unwanted);
  let [start, end] = [0, items.length];
  if (side !== "TRAILING") while (start < end && set.includes(items[start])) start++;
  if (side !== "LEADING") while (end > start && set.includes(items[end - 1])) end--;
  const kept = items.slice(start, end);
  return typeof kept === "string" ? kept : kept.join("");
}

function trimming(name: string, side: Side, where: string, result: string): ScalarFunction {
  return scalar({
    name,
    doc: `Removes spaces from ${where} of a string. Given two arguments, removes the characters of the first from the second.`,
    example: [`${name}('*', '*a*')`, result],
    params: { first: STRING, second: optional(STRING) },
    collation: searches((collation) => {
      const trim = collatedTrimming(collation, side !== "TRAILING", side !== "LEADING");
      return (first: string, second?: string) =>
        second === undefined ? trimmed(first, " ", side) : trim(second, first);
    }),
    returns: STRING,
    display: ([first, second]) =>
      second === undefined ? `${name}(${first})` : `TRIM(${side} ${first} FROM ${second})`,
    order: secondFirst,
    foldsNullAt: [],
    evaluate: (first: string, second?: string) =>
      second === undefined ? trimmed(first, " ", side) : trimmed(second, first, side),
    // Left to itself, DuckDB trims every kind of Unicode space.
    lower([first, second], { args }) {
      const trim = sql.raw(name);
      if (second !== undefined) return sql`${trim}(${second}, ${first})`;
      if (args[0].kind !== "column") return sql`${trim}(${first}, ' ')`;
      // Its trim is slow even where there is nothing to remove.
      return sql`(CASE WHEN starts_with(${first}, ' ') OR ends_with(${first}, ' ') THEN ${trim}(${first}, ' ') ELSE ${first} END)`;
    },
  });
}

export const trim = trimming("trim", "BOTH", "both ends", "a");
export const ltrim = trimming("ltrim", "LEADING", "the start", "a*");
export const rtrim = trimming("rtrim", "TRAILING", "the end", "*a");

export const btrim = scalar({
  name: "btrim",
  doc: "Removes spaces, or the given characters, from both ends of a string.",
  example: ["btrim('*a*', '*')", "a"],
  params: { str: STRING, trimStr: optional(STRING) },
  returns: STRING,
  collation: { inherits: true },
  folds: "replaced",
  rewrite: (args, binder) => binder.call("trim", ...args.toReversed()),
});
