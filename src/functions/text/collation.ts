import { sparkException, unsupported } from "../../errors/query-error.js";
import { STRING } from "../../types/data-type.js";
import { misfitConstant, unfoldable } from "../collections/operands.js";
import { scalar } from "../definition.js";
import { exactArgument } from "../implicit-casts.js";
import { literal } from "../literal.js";
import { uncast } from "../parameters.js";

/** The shape of every name that Spark knows: a kind or a language, and then modifiers. */
const COLLATION_NAME = /^(system\.builtin\.)?(utf8|unicode|[a-z]{2,3})(_[a-z]+)*$/i;

export const collate = scalar({
  name: "collate",
  doc: "A string under a collation, which must be UTF8_BINARY.",
  example: ["collate('a', 'UTF8_BINARY')", "a"],
  params: { expr: "any", collationName: "any" },
  coerce: ([text, name]) => [text.type.kind === "null" ? literal(null, STRING) : text, name],
  returns: STRING,
  display: ([text, shown], binder, [, name]) =>
    `collate(${text}, ${name.type.kind === "string" && binder.isConstant(name) ? String(binder.constant(name)).split(".").at(-1) : shown})`,
  rewrite(args, binder) {
    if (args[1].type.kind !== "string") throw misfitConstant("collate", "first", STRING, args[1]);
    const name = binder.isConstant(args[1]) ? binder.constant(args[1]) : undefined;
    if (typeof name !== "string") {
      throw unfoldable("collate", "collationName", STRING);
    }
    if (!COLLATION_NAME.test(name)) {
      const parameters = { collationName: name, proposals: "UTF8_BINARY" };
      throw sparkException("COLLATION_INVALID_NAME", `There is no collation ${name}.`, parameters);
    }
    if (!/^(system\.builtin\.)?utf8_binary$/i.test(name)) throw unsupported(`the collation ${name}`);
    // A call, since a column under another display name would count as renamed.
    return binder.call("concat", exactArgument(args, 0, STRING, binder));
  },
});

export const collation = scalar({
  name: "collation",
  doc: "The name of a string's collation.",
  example: ["collation('a')", "SYSTEM.BUILTIN.UTF8_BINARY"],
  params: { expr: uncast(STRING) },
  returns: STRING,
  rewrite: () => literal("SYSTEM.BUILTIN.UTF8_BINARY", STRING),
});
