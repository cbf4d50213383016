import type { Expression } from "../../plan/expression.js";
import { GROUP_ARGUMENTS } from "../../plan/python-function.js";
import { isCollated } from "../../types/collation/collated-types.js";
import { arrayType, BOOLEAN, containsType, INTEGER, isFloating } from "../../types/data-type.js";
import { comparator, type HashKey, hashKey } from "../../types/ordering.js";
import type { Row, Value } from "../../types/value.js";
import { distinctValues } from "../collections/members.js";
import { requireOrderable } from "../collections/operands.js";
import { type AggregateFunction, aggregate, literalArgument } from "../definition.js";
import { literal } from "../literal.js";
import { constant, withDefault } from "../parameters.js";
import { sql } from "../sql.js";
import { callText, writtenWithAtMost } from "./clauses.js";
import { inHashSetOrder, packedHashSetOrder } from "./hash-order.js";

const keepsNulls = (args: readonly Expression[]) => literalArgument({ args }, 1) === false;
const collected = (values: Row, args: readonly Expression[]) =>
  keepsNulls(args) ? values : values.filter((value) => value !== null);

function collector(name: string): Omit<AggregateFunction, "kind" | "doc" | "reduce"> {
  return {
    name,
    redirect: writtenWithAtMost(1, name),
    params: { value: "any", ignoreNulls: withDefault(BOOLEAN, true, BOOLEAN) },
    clauses: { ignoreNulls: (args, ignore) => args.flatMap((value) => [value, literal(ignore, BOOLEAN)]) },
    returns: (args) => arrayType(args[0].type, keepsNulls(args)),
    nullable: false,
    display: ([value], binder, args) => callText(name, [value], binder) + (keepsNulls(args) ? " RESPECT NULLS" : ""),
    takes: "nullable",
    ordered: true,
    collects: true,
  };
}

export const collectList = aggregate({
  ...collector("collect_list"),
  aliases: ["array_agg"],
  doc: "An array of the values. NULLs are left out unless the call says RESPECT NULLS.",
  example: ["SELECT collect_list(x) FROM VALUES (1), (NULL), (1) t(x)", "[1, 1]"],
  coerce([value, flag], binder) {
    if (!binder.distinct || !isFloating(value.type)) return [value, flag];
    // DISTINCT shows either zero as 0.0, and so does adding zero.
    return [{ ...binder.call("+", value, literal(0, value.type)), display: value.display }, flag];
  },
  treatsStringsAsBytes: true,
  reduce: (call) => (values: Row) => collected(values, call.args),
  lower([value], { args }, native) {
    const where = keepsNulls(args) ? undefined : sql`${value} IS NOT NULL`;
    return sql`coalesce(${native.aggregate(sql`list`, [value], { where, elementType: args[0].type })}, [])`;
  },
});

export const groupArguments = aggregate({
  ...collectList,
  name: GROUP_ARGUMENTS,
  aliases: [],
  example: undefined,
  visibility: "private",
  doc: "Gathers a struct of the arguments of a Python aggregate function from each row.",
  treatsStringsAsBytes: undefined,
  skipsEmptyInput: true,
});

export const collectSet = aggregate({
  ...collector("collect_set"),
  doc: "An array of the distinct values. NULL is left out unless the call says RESPECT NULLS.",
  example: ["SELECT collect_set(x) FROM VALUES (1), (2), (1) t(x)", "[1, 2]"],
  coerce(args, binder) {
    if (!isCollated(args[0].type) && !containsType(args[0].type, ({ kind }) => kind === "map")) return args;
    const parameters = { functionName: "`collect_set`", dataType: '"MAP" or "COLLATED STRING"' };
    throw binder.mismatch("UNSUPPORTED_INPUT_TYPE", "A set cannot hold maps or collated strings.", parameters);
  },
  ignoresRepeats: true,
  reduce({ args }) {
    const [distinct, arrange] = [distinctValues(args[0].type), inHashSetOrder(args[0].type)];
    return (values: Row) => arrange(distinct(collected(values, args)));
  },
  accumulate:
    ({ args }) =>
    () => {
      const { type } = args[0];
      const [identify, distinct, arrange] = [hashKey(type), distinctValues(type), inHashSetOrder(type)];
      const members = new Map<HashKey, Value>();
      let listed: Value[] = [];
      return {
        add(value: Value) {
          const key = identify(value);
          if ((value !== null || keepsNulls(args)) && !members.has(key)) members.set(key, value);
        },
        result() {
          if (listed.length < members.size) listed = arrange(distinct([...members.values()]));
          return listed;
        },
      };
    },
  arrangeDistinct: ({ args }) => (keepsNulls(args) ? undefined : packedHashSetOrder(args[0].type)),
});

export const collectTopK = aggregate({
  name: "collect_top_k",
  doc: "The k greatest values from the greatest down, or with `reverse` the k least from the least up.",
  visibility: "protocol",
  params: { value: "any", k: constant(INTEGER), reverse: constant(BOOLEAN) },
  returns([{ type }], binder) {
    requireOrderable(type, binder);
    return arrayType(type, false);
  },
  nullable: false,
  display: ([value], binder) => callText("collect_top_k", [value], binder),
  reduce(call) {
    const compare = comparator(call.args[0].type);
    const sign = literalArgument(call, 2) ? 1 : -1;
    return (values: Row) => values.toSorted((a, b) => sign * compare(a, b)).slice(0, Number(literalArgument(call, 1)));
  },
});
