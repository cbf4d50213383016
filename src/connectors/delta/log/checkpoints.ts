import { isDataError } from "../../../errors/query-error.js";
import { parseSchema } from "../../../parser/data-type-parser.js";
import { newColumn } from "../../../plan/expression.js";
import { joinPath } from "../../../storage/paths.js";
import { type DataType, type Field, INTEGER } from "../../../types/data-type.js";
import { DEFAULT_SETTINGS } from "../../../types/settings.js";
import type { MapValue, Row, Value } from "../../../types/value.js";
import type { ConnectorContext } from "../../context.js";
import { format } from "../../files/parquet/format.js";
import { damagedLog } from "../errors.js";
import { hasFeature } from "../table/features.js";
import { DELETED_FILE_RETENTION, TRANSACTION_RETENTION } from "../table/properties.js";
import { type ActionRecord, type Actions, actionRecords, gatherActions, NO_ACTIONS, parseActions } from "./actions.js";
import { type Checkpoint, logFileName } from "./listing.js";
import { decodePath } from "./paths.js";
import type { Snapshot } from "./snapshot.js";
import { LAST_CHECKPOINT } from "./tail.js";

const MAP = "MAP<STRING, STRING>";
const FILE = `path STRING, partitionValues ${MAP}, size BIGINT, dataChange BOOLEAN, tags ${MAP},
  deletionVector STRUCT<storageType STRING, pathOrInlineDv STRING, offset INT, sizeInBytes INT, cardinality BIGINT>`;

const childFields = (type: DataType) => (type.kind === "struct" ? type.fields : []);

const columnsWith = (inAdd: string, more: string) =>
  childFields(
    parseSchema(
      `txn STRUCT<appId STRING, version BIGINT, lastUpdated BIGINT>,
    add STRUCT<${FILE}, modificationTime BIGINT, stats STRING, clusteringProvider STRING${inAdd}>,
    remove STRUCT<${FILE}, deletionTimestamp BIGINT, extendedFileMetadata BOOLEAN>,
    metaData STRUCT<id STRING, name STRING, description STRING, format STRUCT<provider STRING, options ${MAP}>,
      schemaString STRING, partitionColumns ARRAY<STRING>, configuration ${MAP}, createdTime BIGINT>,
    protocol STRUCT<minReaderVersion INT, minWriterVersion INT, readerFeatures ARRAY<STRING>, writerFeatures ARRAY<STRING>>,
    domainMetadata STRUCT<domain STRING, configuration STRING, removed BOOLEAN>${more}`,
      DEFAULT_SETTINGS,
    ),
  );

const V2 =
  ", sidecar STRUCT<path STRING, sizeInBytes BIGINT, modificationTime BIGINT>, checkpointMetadata STRUCT<version BIGINT>";
const READ = columnsWith(", stats_parsed STRUCT<numRecords BIGINT>", V2);

/** The session's settings for Parquet are for its own files. */
const plain = (context: ConnectorContext): ConnectorContext => ({
  ...context,
  settings: DEFAULT_SETTINGS,
  run: { signal: context.run.signal },
});

/** The actions of a checkpoint's parts and of their sidecars. */
export async function readCheckpoint(folder: string, { files }: Checkpoint, context: ConnectorContext) {
  const parts: Actions[] = [];
  for (const name of files) {
    const actions = await readPart(joinPath(folder, name), plain(context));
    parts.push(actions);
    for (const { path } of actions.sidecar)
      parts.push(
        await readPart(context.storage.resolve(decodePath(path, joinPath(folder, "_sidecars"))), plain(context)),
      );
  }
  return parts;
}

async function readPart(path: string, context: ConnectorContext): Promise<Actions> {
  const { storage, executor, run } = context;
  const file = await storage.status(path);
  if (!file?.size) throw damagedLog(path, "the file is empty or missing.");
  if (path.endsWith(".json")) return parseActions((await storage.readAll(path)).toString(), path);
  const columns = READ.map(({ name, type }) => newColumn(name, type, true));
  const plan = await (await format.reader({}, context)).read({
    files: [file],
    fields: READ,
    used: READ.map((_, i) => i),
    columns,
    comparisons: [],
    isLimited: false,
    fileIndex: newColumn("file", INTEGER, false),
    signal: run.signal,
  });
  const rows = await executor.collect({ plan, columns }, run).catch((error) => {
    throw isDataError(error) ? damagedLog(path, error.detail) : error;
  });
  return gatherActions(rows.map(recordOf), path);
}

function recordOf(row: Row): ActionRecord {
  const record = Object(membersOf(row, READ));
  const { stats_parsed: parsed, ...add } = record.add ?? {};
  // Of statistics that are stored only as a struct, the count is kept, since deletion vectors need it.
  return record.add ? { add: { stats: parsed && JSON.stringify(parsed), ...add } } : record;
}

function membersOf(row: Row, fields: readonly Field[]): object {
  const members: Record<string, unknown> = {};
  for (const [i, { name, type }] of fields.entries())
    if (row[i] !== null) members[name] = name === "version" ? row[i] : toJson(row[i], type);
  return members;
}

function toJson(value: Value, type: DataType): unknown {
  if (type.kind === "struct") return membersOf(value as Row, type.fields);
  if (type.kind !== "map") return typeof value === "bigint" ? Number(value) : value;
  const { keys, values } = value as MapValue;
  return Object.fromEntries(keys.map((key, i) => [key, values[i]]));
}

function fromJson(json: unknown, type: DataType): Value {
  if (json === undefined || json === null) return null;
  if (type.kind === "struct") return type.fields.map((member) => fromJson(Object(json)[member.name], member.type));
  if (type.kind === "map") return { keys: Object.keys(json), values: Object.values(json) };
  return type.kind === "long" ? BigInt(String(json)) : (json as Value);
}

/** Writes a snapshot as one Parquet file, which is a V2 checkpoint too if the table has that feature. */
export async function writeCheckpoint(folder: string, snapshot: Snapshot, context: ConnectorContext): Promise<void> {
  const { version, contents } = snapshot;
  const isV2 = hasFeature(snapshot.protocol, "v2Checkpoint");
  const fields = columnsWith("", isV2 ? V2 : "");
  const removedSince = Date.now() - snapshot.property(DELETED_FILE_RETENTION);
  const updatedSince = Date.now() - snapshot.property(TRANSACTION_RETENTION);
  const unchanging = <F>(file: F) => ({ ...file, dataChange: false });
  const records: object[] = actionRecords({
    ...NO_ACTIONS,
    metaData: snapshot.metadata,
    protocol: snapshot.protocol,
    txn: [...contents.transactions.values()].filter(({ lastUpdated = 0 }) => lastUpdated >= updatedSince),
    domainMetadata: [...contents.domains.values()],
    add: snapshot.files.map(unchanging),
    remove: snapshot.tombstones.filter(({ deletionTimestamp = 0 }) => deletionTimestamp > removedSince).map(unchanging),
  });
  if (isV2) records.push({ checkpointMetadata: { version } });
  const columns = fields.map(({ name, type }) => newColumn(name, type, true));
  const rows = records.map((record) => fields.map(({ name, type }) => fromJson(Reflect.get(record, name), type)));
  const staging = await context.storage.stage(folder);
  try {
    await (await format.writer(fields, {}, plain(context))).write({
      relation: { columns, plan: { kind: "rows", columns, rows } },
      scratch: staging.scratch,
      newFile: () => staging.newFile(logFileName(version, "checkpoint.parquet")),
    });
    await staging.commit({});
  } finally {
    await staging.close();
  }
  const last = { version, size: rows.length, numOfAddFiles: snapshot.files.length };
  await context.storage.put(joinPath(folder, LAST_CHECKPOINT), [Buffer.from(`${JSON.stringify(last)}\n`)]);
}
