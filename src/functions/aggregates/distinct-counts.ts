import { analysisError, limitExceeded, unclassifiedError, unsupported } from "../../errors/query-error.js";
import type { Call, Expression } from "../../plan/expression.js";
import { isPacked } from "../../types/batch.js";
import { hasLocale, isCollated } from "../../types/collation/collated-types.js";
import { containsType, DOUBLE, INTEGER, LONG } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { aggregate, type CallBinder, literalArgument, scalar } from "../definition.js";
import { literal } from "../literal.js";
import { xxhash64 } from "../math/hashes.js";
import { withDefault } from "../parameters.js";
import { callText } from "./clauses.js";
import {
  DistinctSketch,
  distinctEstimator,
  LEAST_PRECISION,
  markOf,
  markOfHalves,
  precisionFor,
} from "./hyperloglog.js";

const MOST_PRECISION = 30;

function precisionOf(deviation: Expression, binder: CallBinder): number {
  if (deviation.kind !== "literal" || !["double", "decimal"].includes(deviation.type.kind)) {
    throw analysisError("_LEGACY_ERROR_TEMP_1104", "The relative standard deviation must be a literal such as 0.05.");
  }
  const precision = precisionFor(Number(binder.constant(binder.cast(deviation, DOUBLE))));
  if (precision > MOST_PRECISION) throw limitExceeded("The number of bits that choose a register", MOST_PRECISION);
  if (precision >= LEAST_PRECISION) return precision;
  const detail = "The relative standard deviation of `approx_count_distinct` must be above 0 and at most 0.39.";
  throw analysisError("FAILED_FUNCTION_CALL", detail, { funcName: "`approx_count_distinct`" });
}

/** The call of `xxhash64` on a mark's value. */
function hashing(mark: Call): Call {
  return { ...mark, name: xxhash64.name, args: mark.args.slice(0, 1), type: LONG };
}

export const hyperLogLogMark = scalar({
  name: "hyperloglog_mark",
  doc: "Reduces a value's hash to one of the few numbers that `approx_count_distinct` tells apart.",
  visibility: "private",
  params: { value: "any", precision: INTEGER },
  returns: DOUBLE,
  compile(call, query) {
    const hash = xxhash64.compile?.(hashing(call), query, 0) as (value: Value) => bigint;
    return (value: Value, precision: number) => markOf(hash(value), precision);
  },
  packsFirstOnly: true,
  compilePacked(call) {
    const [precision, hashColumn] = [literalArgument(call, 1), xxhash64.compilePacked?.(hashing(call))];
    if (typeof precision !== "number" || !hashColumn) return undefined;
    return (columns, length) => {
      const hashes = hashColumn(columns, length);
      if (!hashes || !isPacked(hashes)) return undefined;
      const halves = new Int32Array(hashes.data.buffer, hashes.data.byteOffset, 2 * length);
      const marks = new Float64Array(length);
      for (let row = 0; row < length; row++) marks[row] = markOfHalves(halves[2 * row + 1], halves[2 * row], precision);
      return { data: new Uint8Array(marks.buffer), validity: columns[0].validity };
    };
  },
});

export const approxCountDistinct = aggregate({
  name: "approx_count_distinct",
  doc: "An estimate of the number of distinct values, by HyperLogLog++, with the relative standard deviation given.",
  example: ["SELECT approx_count_distinct(x) FROM VALUES (1), (1), (2) t(x)", "2"],
  params: { value: "any", relativeSD: withDefault("any", 0.05, DOUBLE) },
  coerce([value, deviation], binder) {
    const precision = literal(precisionOf(deviation, binder), INTEGER);
    if (containsType(value.type, ({ kind }) => kind === "variant"))
      throw unclassifiedError("SparkException", "Variants have no hash, so approx_count_distinct cannot count them.");
    // Spark's estimate comes from the hashes of ICU's sort keys, which we do not have.
    if (hasLocale(value.type))
      throw unsupported("approx_count_distinct under the collation of a locale; use count(DISTINCT …)");
    const counted = isCollated(value.type) ? binder.call("collation_key", value) : value;
    const hashed = value.type.kind === "map" ? binder.call("map_entries", counted) : counted;
    return [{ ...binder.call("hyperloglog_mark", hashed, precision), display: value.display }, precision];
  },
  returns: LONG,
  nullable: false,
  display: ([value], binder) => callText("approx_count_distinct", [value], binder),
  ignoresRepeats: true,
  reduce(call) {
    const estimate = distinctEstimator(Number(literalArgument(call, 1)));
    return (marks: readonly number[]) => BigInt(estimate(marks));
  },
  reduceDoubles(call) {
    const estimate = distinctEstimator(Number(literalArgument(call, 1)));
    return ([marks]) => BigInt(estimate(marks));
  },
  accumulate: (call) => () => {
    const sketch = new DistinctSketch(Number(literalArgument(call, 1)));
    return { add: (mark: number) => sketch.add(mark), result: () => BigInt(sketch.estimate()) };
  },
});
