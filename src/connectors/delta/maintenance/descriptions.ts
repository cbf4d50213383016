import { basename } from "node:path";
import { QueryError } from "../../../errors/query-error.js";
import { parentOf, qualified } from "../../../storage/paths.js";
import { letOthersIn } from "../../../types/turns.js";
import type { MapValue, Row } from "../../../types/value.js";
import { clusteringOf } from "../ddl/clustering.js";
import type { CommitInfo } from "../log/actions.js";
import { commitTimes } from "../log/commit-times.js";
import { DeltaLog } from "../log/delta-log.js";
import { featuresOf } from "../table/features.js";
import { totalBytes } from "../write/totals.js";

const JOB_FIELDS = ["jobId", "jobName", "jobRunId", "runId", "jobOwnerId", "triggerType"];

/** Whether a table is in this folder or in one above it. */
export async function isInTable(log: DeltaLog): Promise<boolean> {
  if (basename(log.path) === "_delta_log") return false;
  if ((await log.list()).latest !== undefined) return true;
  const parent = parentOf(log.path) !== log.path && allowedLog(parentOf(log.path), log);
  return parent ? isInTable(parent) : false;
}

function allowedLog(path: string, { context }: DeltaLog): DeltaLog | undefined {
  try {
    return new DeltaLog(path, context);
  } catch (error) {
    if (error instanceof QueryError) return undefined;
    throw error;
  }
}

/** The newest commit first. */
export async function history(log: DeltaLog, limit?: number): Promise<Row[]> {
  const rows: Row[] = [];
  for (const { version, timestamp } of (await commitTimes(log)).reverse().slice(0, limit)) {
    rows.push([BigInt(version), micros(timestamp), ...commitFacts((await log.readCommit(version)).commitInfo ?? {})]);
    await letOthersIn();
  }
  return rows;
}

/** Other writers may have put anything in any member. */
function commitFacts(info: CommitInfo): Row {
  const members = (value: unknown, names: readonly string[]) =>
    isObject(value) ? names.map((name) => text(Reflect.get(value, name))) : null;
  return [
    ...[info.userId, info.userName, info.operation].map(text),
    textMap(info.operationParameters),
    members(info.job, JOB_FIELDS),
    members(info.notebook, ["notebookId"]),
    text(info.clusterId),
    typeof info.readVersion === "number" && Number.isInteger(info.readVersion) ? BigInt(info.readVersion) : null,
    text(info.isolationLevel),
    typeof info.isBlindAppend === "boolean" ? info.isBlindAppend : null,
    textMap(info.operationMetrics),
    ...[info.userMetadata, info.engineInfo].map(text),
  ];
}

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;
const micros = (millis: number | undefined) => (typeof millis === "number" ? BigInt(Math.trunc(millis)) * 1000n : null);

function text(value: unknown): string | null {
  if (value === undefined || value === null) return null;
  return typeof value === "string" ? value : JSON.stringify(value);
}

function textMap(value: unknown): MapValue | null {
  return isObject(value) ? { keys: Object.keys(value), values: Object.values(value).map(text) } : null;
}

/** `name` is the table's in the catalog, if it was reached by one. */
export async function detail(log: DeltaLog, name: string | undefined): Promise<Row> {
  const snapshot = await log.requireLatest();
  const { metadata, protocol, files } = snapshot;
  const lastCommit = await log.context.storage.status(log.commitFile(snapshot.version));
  return [
    ...["delta", metadata.id, name ?? metadata.name, metadata.description, qualified(log.path)].map(text),
    micros(metadata.createdTime),
    lastCommit?.modified ?? null,
    metadata.partitionColumns,
    (clusteringOf(snapshot) ?? []).map((path) => path.join(".")),
    BigInt(files.length),
    BigInt(totalBytes(files)),
    textMap(metadata.configuration),
    protocol.minReaderVersion,
    protocol.minWriterVersion,
    featuresOf(protocol).sort(),
  ];
}

/** What is known of a table in another format, or of a folder that holds none. */
export interface OtherTable {
  readonly format?: string;
  readonly name?: string;
  readonly description?: string;
  readonly location: string;
  readonly created?: number;
  readonly partitionBy?: readonly string[];
  readonly properties?: Readonly<Record<string, string>>;
}

export function otherDetail(table: OtherTable): Row {
  const { format, name, description, location, created, partitionBy = null, properties = {} } = table;
  const texts = [format, null, name, description, location].map(text);
  return [...texts, micros(created), null, partitionBy, null, null, null, textMap(properties), null, null, null];
}
