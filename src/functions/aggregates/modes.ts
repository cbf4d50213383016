import type { Expression, SortKey } from "../../plan/expression.js";
import { arrayType, BOOLEAN, INTEGER } from "../../types/data-type.js";
import { comparator } from "../../types/ordering.js";
import type { Value } from "../../types/value.js";
import { wrongArgumentCount } from "../arguments.js";
import { misfitConstant, requireOrderable, unexpectedNull, unfoldable } from "../collections/operands.js";
import { aggregate, type CallBinder, literalArgument, type Partials } from "../definition.js";
import { literal } from "../literal.js";
import { constant } from "../parameters.js";
import { callText, soleKey, wrongKeyCount } from "./clauses.js";
import { commonest, runningMode } from "./tallies.js";

/** Which of equally common values to take. */
const [LEAST, ANY, GREATEST] = [-1, 0, 1];

function isDeterministic(flag: Expression, binder: CallBinder): boolean {
  if (!binder.isConstant(flag)) throw unfoldable("mode", "deterministic", BOOLEAN);
  const value = binder.constant(flag);
  if (value === null) throw unexpectedNull("`deterministic`", binder);
  if (typeof value === "boolean") return value;
  throw misfitConstant("mode", "second", BOOLEAN, flag);
}

function valueAndTieRule(
  args: readonly Expression[],
  keys: readonly SortKey[],
  binder: CallBinder,
): [Expression, number] {
  if (args.length > 2) throw wrongArgumentCount("mode", "[0, 1, 2]", args.length);
  if (args.length === 0 || binder.distinct) {
    const { expression, ascending } = soleKey(keys, binder);
    return [expression, ascending ? LEAST : GREATEST];
  }
  if (keys.length > 0) throw wrongKeyCount(0, keys, binder);
  return [args[0], args.length > 1 && isDeterministic(args[1], binder) ? LEAST : ANY];
}

export const mode = aggregate({
  name: "mode",
  doc: "The commonest value. Ties go to the least if the second argument is true, or to the first by WITHIN GROUP.",
  example: ["SELECT mode(x) FROM VALUES (1), (2), (2) t(x)", "2"],
  params: { value: "any", ties: INTEGER },
  clauses: {
    withinGroup(args, keys, binder) {
      const [value, ties] = valueAndTieRule(args, keys, binder);
      return { args: [value, literal(ties, INTEGER)], keys: [] };
    },
  },
  returns(args, binder) {
    if (literalArgument({ args }, 1) !== ANY) requireOrderable(args[0].type, binder);
    return args[0].type;
  },
  display([value], binder, args) {
    const ties = literalArgument({ args }, 1);
    // Spark's name gives the direction opposite to the one written.
    return ties === ANY
      ? callText("mode", [value], binder)
      : `mode() WITHIN GROUP (ORDER BY ${value}${ties === LEAST ? " DESC" : ""})`;
  },
  ordered: true,
  inPartials: true,
  reduce(call) {
    const candidates = commonest(call.type);
    const ties = literalArgument(call, 1);
    if (ties === ANY) return (values: Partials<Value>) => candidates(values).at(0) ?? null;
    const compare = comparator(call.type);
    return (values: Partials<Value>) =>
      candidates(values)
        .sort(compare)
        .at(ties === LEAST ? 0 : -1) ?? null;
  },
  accumulate(call) {
    const ties = literalArgument(call, 1);
    if (ties === ANY) return () => runningMode(call.type);
    const compare = comparator(call.type);
    return () => runningMode(call.type, ties === LEAST ? compare : (a, b) => compare(b, a));
  },
});

export const pandasMode = aggregate({
  name: "pandas_mode",
  doc: "An array of all the commonest values. NULL counts as a value unless `ignoreNA` is true.",
  visibility: "protocol",
  params: { value: "any", ignoreNA: constant(BOOLEAN) },
  returns: (args) => arrayType(args[0].type, !literalArgument({ args }, 1)),
  nullable: false,
  display: ([value], binder) => callText("pandas_mode", [value], binder),
  takes: "nullable",
  inPartials: true,
  reduce(call) {
    const candidates = commonest(call.args[0].type);
    return (values: Partials<Value>) =>
      candidates(literalArgument(call, 1) ? values.map((run) => run.filter((value) => value !== null)) : values);
  },
});
