import { analysisError } from "../../errors/query-error.js";
import { wrongArgumentCount } from "../../functions/arguments.js";
import { literal } from "../../functions/literal.js";
import type { Expression } from "../../plan/expression.js";
import { fingerprint } from "../../plan/fingerprint.js";
import { BYTE, INTEGER, LONG } from "../../types/data-type.js";
import type { Site } from "../names/site.js";

function setsAt({ grouping }: Site) {
  if (grouping?.plan.sets)
    return { id: grouping.plan.sets.id, keys: grouping.plan.keys.map((key) => key.expression), grouping };
  const detail = "grouping and grouping_id need GROUPING SETS, CUBE or ROLLUP.";
  throw analysisError("UNSUPPORTED_GROUPING_EXPRESSION", detail);
}

const listed = (expressions: readonly Expression[]) => expressions.map(({ display }) => display).join(", ");

/** `grouping(key)`: 1 in the rows whose set leaves the key out. */
export function groupingFlag(args: readonly Expression[], site: Site): Expression {
  if (args.length !== 1) throw wrongArgumentCount("grouping", "1", args.length);
  const { id, keys, grouping } = setsAt(site);
  const index = keys.map((key) => fingerprint(key)).indexOf(fingerprint(grouping.overInput(args[0])));
  if (index < 0) {
    const parameters = { grouping: listed(args), groupingColumns: listed(keys) };
    throw analysisError("GROUPING_COLUMN_MISMATCH", `${parameters.grouping} is not a key of GROUP BY.`, parameters);
  }
  const { binder } = site.env;
  const bit = binder.call(
    "&",
    binder.call("shiftright", id, literal(keys.length - 1 - index, INTEGER)),
    literal(1n, LONG),
  );
  return { ...binder.cast(bit, BYTE), display: `grouping(${listed(args)})` };
}

export function groupingId(args: readonly Expression[], site: Site): Expression {
  const { id, keys, grouping } = setsAt(site);
  const [given, all] = [args, keys].map((list) => list.map((key) => fingerprint(grouping.overInput(key))).join());
  if (args.length === 0 || given === all) return { ...id, display: `grouping_id(${listed(args)})` };
  const parameters = { groupingIdColumn: listed(args), groupByColumns: listed(keys) };
  const detail = `grouping_id takes no arguments, or all the keys in order: ${parameters.groupByColumns}.`;
  throw analysisError("GROUPING_ID_COLUMN_MISMATCH", detail, parameters);
}
