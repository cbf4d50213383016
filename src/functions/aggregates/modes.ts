import type { Expression, SortKey } from "../../plan/expression.js";
import { arrayType, BOOLEAN, type DataType, INTEGER } from "../../types/data-type.js";
import { comparator, type HashKey, hashKey } from "../../types/ordering.js";
import type { Value } from "../../types/value.js";
import { wrongArgumentCount } from "../arguments.js";
import { withOneZero } from "../collections/members.js";
import { misfitConstant, requireOrderable, unexpectedNull, unfoldable } from "../collections/operands.js";
import { aggregate, type CallBinder, literalArgument, type Partials } from "../definition.js";
import { literal } from "../literal.js";
import { constant } from "../parameters.js";
import { callText, soleKey, wrongKeyCount } from "./clauses.js";
import { inOpenTableOrder, openTableHash } from "./hash-order.js";

/** Which of equally common values to take. */
const [LEAST, ANY, GREATEST] = [-1, 0, 1];

/** A distinct value of a group. */
interface Tally {
  readonly value: Value;
  count: number;
  /** The last run in which it was met. */
  run: number;
  hash?: number;
}

/** All the values that no other outnumbers. */
function commonest(type: DataType): (partials: Partials<Value>) => Value[] {
  const [identify, normalize] = [hashKey(type), withOneZero(type)];
  return (partials) => {
    const tallies = new Map<HashKey, Tally>();
    let most = 0;
    const runs = partials.map((values, run) => {
      const met: Tally[] = [];
      for (const value of values) {
        const key = identify(value);
        const tally = tallies.get(key) ?? { value: normalize(value), count: 0, run: -1, hash: undefined };
        if (tally.count === 0) tallies.set(key, tally);
        if (tally.run < run) met.push(tally);
        tally.run = run;
        most = Math.max(most, ++tally.count);
      }
      return met;
    });
    const best = (all: readonly Tally[]) => all.filter(({ count }) => count === most).map(({ value }) => value);
    const found = best([...tallies.values()]);
    if (found.length <= 1) return found;
    for (const tally of tallies.values()) if (tally.value !== null) tally.hash = openTableHash(tally.value, type);
    // A partition's table is built anew from its entries before it is merged.
    const merged =
      runs.length > 1 ? [...new Set(runs.flatMap((run) => inOpenTableOrder(inOpenTableOrder(run))))] : runs[0];
    return best(inOpenTableOrder(merged));
  };
}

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
