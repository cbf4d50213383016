// The usual values of a definition's `collation` member.
import type { Expression } from "../../plan/expression.js";
import { isCollated } from "../../types/collation/collated-types.js";
import { STRING } from "../../types/data-type.js";
import type { Binder, CollationUse } from "../definition.js";
import { literal } from "../literal.js";

export const INHERITS: CollationUse = { inherits: true };
export const UNIFIES: CollationUse = { unifies: "all" };
/** For a function that makes one string of several. */
export const COMBINES: CollationUse = { unifies: "all", inherits: true };
export const COMPARES: CollationUse = { unifies: "all", compares: "keys" };
export const COMPARES_VALUES: CollationUse = { compares: "values" };
/** For a function that looks for one of its arguments among the others. */
export const FINDS_VALUES: CollationUse = { unifies: "all", compares: "values" };

/** For a function that looks for one string in another, which ICU cannot do by case alone. */
export function searches(evaluate: CollationUse["evaluate"]): CollationUse {
  return { ...COMBINES, accepts: ({ ignoresAccents, ignoresCase }) => ignoresCase || !ignoresAccents, evaluate };
}

/** Patterns take only UTF8_BINARY and UTF8_LCASE, and the collation of the text decides. */
export const MATCHES_REGEX: CollationUse = {
  inherits: true,
  accepts: ({ locale, ignoresTrailingSpaces }, index) => index > 0 || (locale === undefined && !ignoresTrailingSpaces),
  adapt(args, binder) {
    if (!isCollated(args[0].type)) return args;
    return args.with(1, ignoringCase(args[1], binder));
  },
};

/** An empty pattern stays empty, since `split` takes that for the gaps between characters. */
export function ignoringCase(written: Expression, binder: Binder): Expression {
  const flags = "(?ui)";
  if (written.kind === "literal") return written.value ? literal(`${flags}${written.value}`, STRING) : written;
  const pattern = binder.cast(written, STRING);
  const flagged = binder.call("concat", literal(flags, STRING), pattern);
  return binder.call("if", binder.call("=", pattern, literal("", STRING)), pattern, flagged);
}
