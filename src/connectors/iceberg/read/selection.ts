// Which snapshot a name or its options stand for: `t.branch_audit`, `VERSION AS OF 'v1'`, `TIMESTAMP AS OF …`.
import { analysisError } from "../../../errors/query-error.js";
import type { Options } from "../../../plan/relation-node.js";
import { floorDivide } from "../../../types/datetime/micros.js";
import { formatTimestamp, parseTimestamp } from "../../../types/datetime/text.js";
import { isEnabled } from "../../../types/settings.js";
import { invalidArgument, validationError } from "../errors.js";
import { type IcebergTable, wholeNumber } from "../iceberg-table.js";
import { headOf, MAIN, refOf, type Schema, type Snapshot, snapshotById } from "../metadata/table-metadata.js";

export interface Selection {
  readonly snapshot: Snapshot | undefined;
  /** A branch has the table's schema, and an earlier snapshot the one that it was written with. */
  readonly schema: Schema;
  /** Undefined for an earlier snapshot, which cannot be written to. */
  readonly branch: string | undefined;
}

export const VERSION_SELECTOR = /^(?:branch_(.+)|tag_(.+)|snapshot_id_(\d+)|at_timestamp_(\d+))$/s;

export function snapshotId(text: string): bigint {
  if (/^[+-]?\d+$/.test(text)) return BigInt(text);
  throw invalidArgument(`A snapshot's id is a whole number, and not ${text}.`);
}

export function select(table: IcebergTable, given: Options, selector = ""): Selection {
  const options = withoutRetired(given, table);
  const [, named, tag, id, millis] = VERSION_SELECTOR.exec(selector) ?? [];
  const { versionasof: version, timestampasof: timestamp, branch: option } = options;
  const branch = named ?? option;
  if (option !== undefined && option !== branch)
    throw invalidArgument(`The name says the branch ${named}, and an option ${option}.`);
  if ([branch, tag, id, millis, version, timestamp].filter((choice) => choice !== undefined).length > 1)
    throw invalidArgument("Only one branch, tag, snapshot or time can be read at once.");
  if (timestamp !== undefined) return past(table, snapshotAtTime(table, millisOf(timestamp, table)));
  if (millis !== undefined) return past(table, snapshotAtTime(table, Number(millis)));
  const wanted = tag ?? id ?? version;
  if (wanted !== undefined) return byVersion(table, wanted, tag === undefined && /^[+-]?\d+$/.test(wanted));
  if (named !== undefined && named !== MAIN && !refOf(table.metadata, named))
    throw validationError(`${table.name} has no branch ${named}.`);
  const audited = table.isEnabled("write.wap.enabled")
    ? table.context.settings.overrides["spark.wap.branch"]
    : undefined;
  return onBranch(table, branch ?? audited ?? MAIN);
}

/** A branch that an option or a setting names is made by the first write to it. */
export function onBranch({ metadata, schema }: IcebergTable, branch: string): Selection {
  return { snapshot: headOf(metadata, branch) ?? headOf(metadata), schema, branch };
}

function byVersion(table: IcebergTable, version: string, isId: boolean): Selection {
  const ref = isId ? undefined : refOf(table.metadata, version);
  if (ref?.type === "branch") return onBranch(table, version);
  const snapshot = snapshotById(table.metadata, isId ? BigInt(version) : ref?.["snapshot-id"]);
  if (!snapshot) throw invalidArgument(`${table.name} has no snapshot, branch or tag ${version}.`);
  return past(table, snapshot);
}

function past(table: IcebergTable, snapshot: Snapshot): Selection {
  const id = snapshot["schema-id"];
  return { snapshot, schema: id === undefined ? table.schema : table.schemaById(id), branch: undefined };
}

/** The snapshot that was current then. */
function snapshotAtTime({ metadata, name }: IcebergTable, millis: number): Snapshot {
  const snapshot = snapshotById(
    metadata,
    metadata["snapshot-log"].findLast((entry) => entry["timestamp-ms"] <= millis)?.["snapshot-id"],
  );
  if (snapshot) return snapshot;
  throw invalidArgument(`${name} has no snapshot as old as the time ${millis} (in milliseconds since 1970).`);
}

function millisOf(text: string, { context }: IcebergTable): number {
  const instant = parseTimestamp(text, context.settings.timeZone);
  if (instant !== undefined) return Number(floorDivide(instant, 1000n));
  throw analysisError("INVALID_TIME_TRAVEL_TIMESTAMP_EXPR.OPTION", `'${text}' is not a timestamp.`, {
    expr: `'${text}'`,
  });
}

/** Iceberg gave up its own options for time travel with Spark 4.1. A program for Spark 3 still has them. */
function withoutRetired(options: Options, { context }: IcebergTable): Options {
  const [retired, ...others] = ["snapshot-id", "tag", "as-of-timestamp"].filter((name) => options[name] !== undefined);
  if (!retired) return options;
  const isAlone = others.length === 0 && options.versionasof === undefined && options.timestampasof === undefined;
  if (!isAlone || !isEnabled(context.settings, "spark.emberline.spark3ColumnNames"))
    throw invalidArgument(`Iceberg no longer takes the option ${retired}. Use versionAsOf or timestampAsOf.`);
  if (retired !== "as-of-timestamp") return { ...options, versionasof: options[retired] };
  const millis = wholeNumber(options[retired], retired) ?? 0;
  return { ...options, timestampasof: `${formatTimestamp(BigInt(millis) * 1000n)}Z` };
}
