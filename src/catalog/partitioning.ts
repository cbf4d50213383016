import { unsupportedOperationError } from "../errors/query-error.js";
import type { PartitionTransform, TableDefinition } from "../plan/command-parts.js";
import { nameText, quoteName } from "../types/type-names.js";

/** As Spark prints it: `region`, `days(ts)` or `bucket(16, id)`. */
export function transformText({ name, column, argument }: PartitionTransform): string {
  const path = nameText(column);
  return name === "identity" ? path : `${name}(${argument === undefined ? "" : `${argument}, `}${path})`;
}

/** The columns whose own values make partitions, which are those that `PARTITION (…)` may name. */
export function identityColumns(partitioning: readonly PartitionTransform[]): string[] {
  return partitioning.filter(({ name }) => name === "identity").map(({ column }) => column.join("."));
}

/** PARTITIONED BY and CLUSTERED BY, as one list. */
export function transformsOf({ transforms, partitionBy, buckets }: TableDefinition): PartitionTransform[] {
  const listed = transforms ?? partitionBy.map((column) => ({ name: "identity", column: [column] }));
  if (!buckets) return [...listed];
  const [column, ...more] = [...buckets.columns, ...buckets.sortBy].map((name) => [name]);
  return [...listed, { name: "bucket", column, argument: buckets.count, more: more.length > 0 ? more : undefined }];
}

/** For the warehouse, whose tables have partition columns and at most one set of buckets. */
export function withoutTransforms({ transforms = [], ...definition }: TableDefinition): TableDefinition {
  let { buckets } = definition;
  for (const each of transforms.filter(({ name }) => name !== "identity")) {
    if (each.name !== "bucket" || each.argument === undefined) {
      const transform = quoteName(transformText(each));
      const detail = `Only an Iceberg table can be partitioned by ${transform}.`;
      throw unsupportedOperationError("UNSUPPORTED_PARTITION_TRANSFORM", detail, { transform });
    }
    if (buckets) {
      const detail = "A table has one set of buckets.";
      throw unsupportedOperationError("UNSUPPORTED_FEATURE.MULTIPLE_BUCKET_TRANSFORMS", detail);
    }
    buckets = {
      count: each.argument,
      columns: [each.column, ...(each.more ?? [])].map((path) => path.join(".")),
      sortBy: [],
    };
  }
  return { ...definition, buckets };
}
