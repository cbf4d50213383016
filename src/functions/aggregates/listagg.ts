import type { Expression, SortKey } from "../../plan/expression.js";
import { fingerprint } from "../../plan/fingerprint.js";
import { isCollated } from "../../types/collation/collated-types.js";
import { BINARY, isFloating, isNested, NULL, STRING, sameType } from "../../types/data-type.js";
import { quoteType } from "../../types/type-names.js";
import { CAST_FUNCTIONS } from "../cast/cast-to.js";
import { differentTypes, typeOfFirst } from "../collections/operands.js";
import { aggregate, type CallBinder, literalArgument } from "../definition.js";
import { constant, withDefault } from "../parameters.js";
import { sql } from "../sql.js";
import { callText, invalidWithinGroup } from "./clauses.js";

function withoutCast(value: Expression): Expression {
  return value.kind === "call" && Object.values<string>(CAST_FUNCTIONS).includes(value.name) ? value.args[0] : value;
}

/** With DISTINCT the one key must be the value or what it was cast from, of a type whose equal values have equal text. */
function checkDistinctOrder(value: Expression, keys: readonly SortKey[], binder: CallBinder): void {
  const [{ expression: key }] = keys;
  const isText = value.type.kind === "string" || value.type.kind === "binary";
  const converted = isText ? value : binder.cast(value, STRING);
  if (
    keys.length > 1 ||
    ![value, converted, withoutCast(converted)].some((form) => fingerprint(form) === fingerprint(key))
  ) {
    const orderingExpr = keys.map(({ expression }) => `"${expression.display}"`).join(", ");
    const detail = "with DISTINCT can be ordered only by the value itself.";
    throw invalidWithinGroup("MISMATCH_WITH_DISTINCT_INPUT", detail, binder, {
      funcArg: `"${value.display}"`,
      orderingExpr,
    });
  }
  const changesEquality = fingerprint(key) !== fingerprint(value) && (isCollated(key.type) || isCollated(value.type));
  if (changesEquality || isFloating(key.type) || isNested(key.type) || key.type.kind === "timestamp") {
    const inputType = quoteType(key.type);
    const detail = `with DISTINCT cannot order values of type ${inputType}, whose text is not one to one.`;
    throw invalidWithinGroup("MISMATCH_WITH_DISTINCT_INPUT_UNSAFE_CAST", detail, binder, {
      inputType,
      castType: quoteType(converted.type),
    });
  }
}

function orderText(keys: readonly SortKey[]): string {
  const terms = keys.map(
    ({ expression, ascending, nullsFirst }) =>
      `${expression.display} ${ascending ? "ASC" : "DESC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`,
  );
  return keys.length > 0 ? ` WITHIN GROUP (ORDER BY ${terms.join(", ")})` : "";
}

function joinBytes(parts: readonly Uint8Array[], delimiter: Uint8Array): Uint8Array {
  return Buffer.concat(parts.flatMap((part, i) => (i > 0 ? [delimiter, part] : [part])));
}

export const listagg = aggregate({
  name: "listagg",
  aliases: ["string_agg"],
  doc: "The strings or binary values joined by the delimiter, in the order of WITHIN GROUP if there is one.",
  example: ["SELECT listagg(x, '-') WITHIN GROUP (ORDER BY x) FROM VALUES ('b'), (NULL), ('a') t(x)", "a-b"],
  params: { value: [STRING, BINARY], delimiter: withDefault(constant([STRING, BINARY, NULL]), null, NULL) },
  clauses: {
    withinGroup(args, keys, binder) {
      if (binder.distinct && keys.length > 0 && args.length > 0) checkDistinctOrder(args[0], keys, binder);
      return { args, keys };
    },
  },
  coerce(args, binder) {
    const [value, delimiter] = args;
    if (delimiter.type.kind !== "null" && !sameType(delimiter.type, value.type)) throw differentTypes(args, binder);
    return args;
  },
  returns: typeOfFirst,
  display: (shown, binder) =>
    callText(binder.withinGroup.length > 0 ? "listagg" : binder.calledAs, shown, binder) +
    orderText(binder.withinGroup),
  takes: "nullable",
  ordered: true,
  treatsStringsAsBytes: true,
  reduce(call) {
    const delimiter = literalArgument(call, 1);
    return (values: readonly (string | Uint8Array | null)[]) => {
      const parts = values.filter((value) => value !== null);
      if (parts.length === 0) return null;
      if (!parts.every((part) => typeof part !== "string")) return parts.join(String(delimiter ?? ""));
      return joinBytes(parts, delimiter instanceof Uint8Array ? delimiter : new Uint8Array());
    };
  },
  lower: ([value], call, native) =>
    call.type.kind === "string"
      ? native.aggregate(sql`string_agg`, [value, native.literal(literalArgument(call, 1) ?? "", STRING)])
      : undefined,
});
