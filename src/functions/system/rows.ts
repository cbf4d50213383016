import { BOOLEAN, field, INTEGER, LONG, structType } from "../../types/data-type.js";
import type { Value } from "../../types/value.js";
import { javaHashCode } from "../aggregates/hash-codes.js";
import { scalar } from "../definition.js";
import { constant, optional, repeated } from "../parameters.js";

export const monotonicallyIncreasingId = scalar({
  name: "monotonically_increasing_id",
  doc: "A different number for each row. Each partition counts from its number times 2^33.",
  example: ["monotonically_increasing_id()", "0"],
  params: {},
  returns: LONG,
  deterministic: false,
  perPartition: true,
  compile(_call, _clock, partition) {
    let next = BigInt(partition) << 33n;
    return () => next++;
  },
});

export const distributedId = scalar({
  ...monotonicallyIncreasingId,
  name: "distributed_id",
  visibility: "protocol",
  example: undefined,
  display: "monotonically_increasing_id",
});

export const distributedSequenceId = scalar({
  ...distributedId,
  name: "distributed_sequence_id",
  // Whether Spark may cache the rows while it counts those of each partition.
  params: { cache: optional(constant(BOOLEAN)) },
  perPartition: undefined,
  display: undefined,
});

export const sparkPartitionId = scalar({
  name: "spark_partition_id",
  display: "SPARK_PARTITION_ID",
  doc: "The number of the row's partition. There is only one, unless the query asks for more.",
  example: ["spark_partition_id()", "0"],
  params: {},
  returns: INTEGER,
  perPartition: true,
  folds: "never",
  compile: (_call, _clock, partition) => () => partition,
});

export const rowHashCode = scalar({
  name: "row_hash_code",
  doc: "The hash code of a row as Spark holds it, by which `repartition(n)` shuffles rows.",
  visibility: "private",
  params: { values: repeated("any") },
  returns: INTEGER,
  nullable: false,
  takes: "nullable",
  compile({ args }) {
    const type = structType(args.map((arg) => field("", arg.type)));
    return (...values: Value[]) => javaHashCode(values, type);
  },
});
