import type { Call, Expression } from "../../plan/expression.js";
import { collationOf, withCollation, withoutCollations } from "../../types/collation/collated-types.js";
import { collationFor } from "../../types/collation/collation.js";
import { collationNamed, INDETERMINATE } from "../../types/collation/names.js";
import { STRING } from "../../types/data-type.js";
import { collationKeys } from "../../types/ordering.js";
import { misfitConstant, unfoldable } from "../collections/operands.js";
import { literalArgument, scalar } from "../definition.js";
import { exactArgument } from "../implicit-casts.js";
import { literal } from "../literal.js";
import { uncast } from "../parameters.js";
import { sql } from "../sql.js";
import { isNotAscii, unless } from "../text/conditional-lowering.js";

const nameIn = (args: readonly Expression[]) => String(literalArgument({ args }, 1));

export const collate = scalar({
  name: "collate",
  doc: "A string under a collation, which then wins over those of the strings that it meets.",
  example: ["collate('ember', 'UTF8_LCASE') = 'EMBER'", "true"],
  params: { expr: "any", collationName: "any" },
  coerce(args, binder) {
    if (args[1].type.kind !== "string") throw misfitConstant("collate", "first", STRING, args[1]);
    const name = binder.isConstant(args[1]) ? binder.constant(args[1]) : undefined;
    if (typeof name !== "string") throw unfoldable("collate", "collationName", STRING);
    collationNamed(name);
    return [exactArgument(args, 0, STRING, binder), literal(name, STRING)];
  },
  returns: (args) => withCollation(STRING, collationNamed(nameIn(args))),
  display: ([text, name]) => `collate(${text}, ${name?.split(".").at(-1)})`,
  canFail: false,
  evaluate: (text: string) => text,
  lower: ([text]) => text,
});

export const collation = scalar({
  name: "collation",
  doc: "The name of a string's collation.",
  example: ["collation('a')", "SYSTEM.BUILTIN.UTF8_BINARY"],
  params: { expr: uncast(STRING) },
  returns: STRING,
  rewrite([{ type }]) {
    const name = collationOf(type.kind === "string" ? type : STRING);
    return literal(name === INDETERMINATE ? name : `SYSTEM.BUILTIN.${name}`, STRING);
  },
});

/** Both sides of a join must get their keys from one place, which lasts as long as the query. */
const keysOfQueries = new WeakMap<object, Map<string, (text: string) => string>>();

function sharedKeys({ stateKey = {} }: Call, name: string): (text: string) => string {
  const byCollation = keysOfQueries.get(stateKey) ?? new Map<string, (text: string) => string>();
  const keys = byCollation.get(name) ?? collationFor(name).keys();
  keysOfQueries.set(stateKey, byCollation.set(name, keys));
  return keys;
}

export const collationKey = scalar({
  name: "collation_key",
  visibility: "private",
  doc: "A value with plain strings that compare as the argument's collated ones do. A locale's keys hold for one query.",
  params: { value: "any" },
  returns: ([{ type }]) => withoutCollations(type),
  canFail: false,
  sharesState: true,
  compile: (call) => collationKeys(call.args[0].type, (name) => sharedKeys(call, name)),
  lower([text], { args: [{ type }] }, native) {
    if (type.kind !== "string" || type.collation === INDETERMINATE) return undefined;
    const { locale, ignoresCase, ignoresTrailingSpaces } = collationFor(collationOf(type));
    if (locale) return undefined;
    const trimmed = ignoresTrailingSpaces ? sql`rtrim(${text}, ' ')` : text;
    return ignoresCase ? unless([isNotAscii(text)], sql`lower(${trimmed})`, native) : trimmed;
  },
});
