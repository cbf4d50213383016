import { DOUBLE, INTEGER } from "../../types/data-type.js";
import { quoteType } from "../../types/type-names.js";
import { notConstant, outOfRange } from "../collections/operands.js";
import { literalArgument, type WindowFunction, type WindowPartition, windowFunction } from "../definition.js";
import { literal } from "../literal.js";
import { repeated, withDefault } from "../parameters.js";
import { sql } from "../sql.js";

interface Ranking extends Pick<WindowFunction, "name" | "doc" | "sameForPeers" | "example"> {
  readonly returns: typeof INTEGER | typeof DOUBLE;
  readonly value: (partition: WindowPartition, row: number) => number;
}

function ranking({ value, ...definition }: Ranking): WindowFunction {
  return windowFunction({
    ...definition,
    params: {},
    nullable: false,
    frame: "running",
    compile: () => value,
    lower: (_, call, native) => sql`CAST(${native.aggregate(sql.raw(call.name), [])} AS ${native.type(call.type)})`,
  });
}

/** Spark lets these take arguments, and puts the window's sort keys in their place. */
function rankingOfPeers(definition: Ranking): WindowFunction {
  return {
    ...ranking(definition),
    params: { ignored: repeated("any") },
    coerce: () => [],
    sameForPeers: true,
    display: definition.name.toUpperCase(),
  };
}

export const rowNumber = ranking({
  name: "row_number",
  doc: "The row's position in its partition, from 1.",
  example: ["SELECT row_number() OVER (ORDER BY x) FROM VALUES (5), (7) t(x)", "1"],
  returns: INTEGER,
  value: (_, row) => row + 1,
});

export const rank = rankingOfPeers({
  name: "rank",
  doc: "One more than the number of rows that sort before this one.",
  example: ["SELECT rank() OVER (ORDER BY x) FROM VALUES (5), (5), (7) t(x) ORDER BY x DESC", "3"],
  returns: INTEGER,
  value: (partition, row) => partition.peers(row).start + 1,
});

export const denseRank = rankingOfPeers({
  name: "dense_rank",
  doc: "One more than the number of distinct sort keys before this row's.",
  example: ["SELECT dense_rank() OVER (ORDER BY x) FROM VALUES (5), (5), (7) t(x) ORDER BY x DESC", "2"],
  returns: INTEGER,
  value: (partition, row) => partition.peers(row).index + 1,
});

export const percentRank = rankingOfPeers({
  name: "percent_rank",
  doc: "The share of the partition's other rows that sort before this one.",
  example: ["SELECT percent_rank() OVER (ORDER BY x) FROM VALUES (5), (7) t(x) ORDER BY x DESC", "1.0"],
  returns: DOUBLE,
  value: (partition, row) => (partition.size > 1 ? partition.peers(row).start / (partition.size - 1) : 0),
});

export const cumeDist = ranking({
  name: "cume_dist",
  doc: "The share of the partition's rows that sort before this one or tie with it.",
  example: ["SELECT cume_dist() OVER (ORDER BY x) FROM VALUES (5), (7) t(x) ORDER BY x", "0.5"],
  returns: DOUBLE,
  sameForPeers: true,
  value: (partition, row) => partition.peers(row).end / partition.size,
});

export const ntile = windowFunction({
  name: "ntile",
  doc: "Splits the partition into buckets of nearly equal size and gives the number of this row's, from 1.",
  example: ["SELECT ntile(2) OVER (ORDER BY x) FROM VALUES (5), (6), (7) t(x) ORDER BY x DESC", "2"],
  params: { buckets: withDefault("any", 1, INTEGER) },
  coerce([buckets], binder) {
    if (!binder.isConstant(buckets)) throw notConstant("buckets", buckets, binder);
    if (buckets.type.kind !== "integer") throw binder.unexpectedType(0, quoteType(INTEGER));
    const count = Number(binder.constant(buckets));
    if (count < 1) throw outOfRange("buckets", "(0, 2147483647]", String(count), binder);
    return [{ ...literal(count, INTEGER), display: buckets.display }];
  },
  returns: INTEGER,
  nullable: false,
  frame: "running",
  compile(call) {
    const buckets = Number(literalArgument(call, 0));
    return ({ size }, row) => {
      const [small, largeBuckets] = [Math.floor(size / buckets), size % buckets];
      const inLarge = largeBuckets * (small + 1);
      return 1 + (row < inLarge ? Math.floor(row / (small + 1)) : largeBuckets + Math.floor((row - inLarge) / small));
    };
  },
  lower: (args, _, native) => sql`CAST(${native.aggregate(sql`ntile`, args)} AS INTEGER)`,
});
