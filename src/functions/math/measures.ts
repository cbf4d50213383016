import { DOUBLE, INTEGER, LONG } from "../../types/data-type.js";
import { doubleToLong, integerRange } from "../../types/integers.js";
import { scalar } from "../definition.js";
import { differentTypes } from "../operators/operands.js";
import { sql } from "../sql.js";

const DOUBLE_OR_INTERVAL = [DOUBLE, "yearMonthInterval", "dayTimeInterval"] as const;
const LARGEST_FACTORIAL = 20;

export const signum = scalar({
  name: "signum",
  aliases: ["sign"],
  doc: "-1.0, 0.0 or 1.0, as a number or interval is negative, zero or positive.",
  example: ["signum(-7)", "-1.0"],
  params: { value: DOUBLE_OR_INTERVAL },
  returns: DOUBLE,
  nullable: true,
  display: ([value], { calledAs }) => `${calledAs === "sign" ? "sign" : "SIGNUM"}(${value})`,
  evaluate: (value: number | bigint) => Math.sign(Number(value)),
  lower: ([value]) =>
    sql`CAST(CASE WHEN ${value} = 0 OR isnan(${value}) THEN ${value} ELSE sign(${value}) END AS DOUBLE)`,
});

export const factorial = scalar({
  name: "factorial",
  doc: "The factorial of a number from 0 to 20; otherwise NULL.",
  example: ["factorial(5)", "120"],
  params: { n: INTEGER },
  returns: LONG,
  nullable: true,
  evaluate(n: number) {
    if (n < 0 || n > LARGEST_FACTORIAL) return null;
    let product = 1n;
    for (let factor = 2n; factor <= n; factor++) product *= factor;
    return product;
  },
});

function bucketOf(value: number, from: number, to: number, count: bigint): bigint | null {
  const hasRange = Number.isFinite(from) && Number.isFinite(to) && from !== to;
  if (count <= 0n || count === integerRange(LONG).max || Number.isNaN(value) || !hasRange) return null;
  if (from > to) return bucketOf(-value, -from, -to, count);
  if (value < from) return 0n;
  return value >= to
    ? count + 1n
    : BigInt.asIntN(64, doubleToLong((Number(count) * (value - from)) / (to - from)) + 1n);
}

export const widthBucket = scalar({
  name: "width_bucket",
  doc: "Which of a number of equal buckets between two bounds holds a value: 0 before them, one more after them.",
  example: ["width_bucket(5.3, 0, 10, 5)", "3"],
  params: { value: DOUBLE_OR_INTERVAL, from: DOUBLE_OR_INTERVAL, to: DOUBLE_OR_INTERVAL, buckets: LONG },
  coerce(args, binder) {
    const types = args.slice(0, 3).map((arg) => arg.type);
    if (types.some(({ kind }) => kind !== types[0].kind)) throw differentTypes(types, binder);
    return args;
  },
  returns: LONG,
  nullable: true,
  evaluate: (value: number | bigint, from: number | bigint, to: number | bigint, buckets: bigint) =>
    bucketOf(Number(value), Number(from), Number(to), buckets),
});
