import { analysisError } from "../../errors/query-error.js";
import type { Call, Expression } from "../../plan/expression.js";
import { isCollated } from "../../types/collation/collated-types.js";
import { BOOLEAN, STRING } from "../../types/data-type.js";
import { MATCHES_REGEX } from "../collation/uses.js";
import { type CallBinder, literalArgument, literalCheck, type Signature, scalar } from "../definition.js";
import { literal } from "../literal.js";
import { optional } from "../parameters.js";
import { sql } from "../sql.js";
import { toJavaString } from "./characters.js";
import { nullOnError } from "./failures.js";
import { likeMatcher, parseLike } from "./like-pattern.js";
import { preparing } from "./operands.js";

function escapeOf(given: Expression | undefined, binder: CallBinder): string {
  if (!given) return "\\";
  const character = given.type.kind === "string" && binder.isConstant(given) && binder.constant(given);
  if (typeof character === "string" && character.length === 1) return character;
  const sqlExpr = `"${given.display}"`;
  throw analysisError("INVALID_ESCAPE_CHAR", `The escape must be one constant character, not ${sqlExpr}.`, { sqlExpr });
}

const signature: Pick<Signature, "precheck" | "params" | "coerce" | "collation" | "returns"> = {
  precheck: (args, binder) => args.length === 3 && escapeOf(args[2], binder),
  params: { str: STRING, pattern: STRING, escape: optional("any") },
  coerce: ([text, pattern, given], binder) => [text, pattern, literal(escapeOf(given, binder), STRING)],
  collation: {
    accepts: MATCHES_REGEX.accepts,
    adapt([text, pattern, mark], binder) {
      const folded = (arg: Expression) => binder.call("collation_key", binder.cast(arg, text.type));
      return isCollated(text.type) ? [folded(text), folded(pattern), mark] : [text, pattern, mark];
    },
  },
  returns: BOOLEAN,
};

function patternOf(call: Call, pattern: string) {
  return parseLike(toJavaString(pattern), String(literalArgument(call, 2)));
}

export const like = scalar({
  name: "like",
  doc: "Whether a string fits a pattern in which `_` is any character and `%` any run of them.",
  example: ["'Emberline' LIKE '_mber%'", "true"],
  ...signature,
  display: ([text, pattern, mark = "\\"]) => `${text} LIKE ${pattern}${mark === "\\" ? "" : ` ESCAPE '${mark}'`}`,
  checkLiterals: literalCheck(1, (pattern, call) => patternOf(call, pattern)),
  canFail: ({ args }) => args[1].kind !== "literal",
  compile(call) {
    const matcher = preparing((pattern) => likeMatcher(patternOf(call, pattern)));
    return (text: string, pattern: string) => matcher(pattern)(toJavaString(text));
  },
  lower([text], call, native) {
    const written = literalArgument(call, 1);
    const pattern = typeof written === "string" && nullOnError(patternOf)(call, written);
    if (!pattern) return undefined;
    const stretches = pattern.map((stretch) => stretch.map((item) => item?.replace(/[%_\\]/, "\\$&") ?? "_").join(""));
    const normalized = stretches.join("%");
    // DuckDB turns LIKE into a plain search only when there is no ESCAPE clause.
    return sql`(${text} LIKE ${native.literal(normalized, STRING)}${normalized.includes("\\") ? sql` ESCAPE '\\'` : sql``})`;
  },
});

export const ilike = scalar({
  name: "ilike",
  doc: "As `like`, in any letter case.",
  example: ["'Emberline' ILIKE 'ember%'", "true"],
  ...signature,
  display: ([text, pattern]) => `ilike(${text}, ${pattern})`,
  folds: "replaced",
  rewrite: ([text, pattern, mark], binder) =>
    binder.call("like", binder.call("lower", text), binder.call("lower", pattern), mark),
});

export const quantifiedLike = scalar({
  name: "(like any or all)",
  visibility: "protocol",
  doc: "Gives the tests that LIKE ANY or LIKE ALL stands for the name that Spark shows when the patterns are constant.",
  params: { name: STRING, str: STRING, tests: BOOLEAN },
  returns: BOOLEAN,
  redirect: ([name, text, tests]) => tests && { ...tests, display: `${name.display}(${text.display})`, nullable: true },
});
