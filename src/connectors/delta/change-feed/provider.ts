import { unsupportedOperationError } from "../../../errors/query-error.js";
import type { Options } from "../../../plan/relation-node.js";
import { qualified } from "../../../storage/paths.js";
import { structType } from "../../../types/data-type.js";
import { typeToJson } from "../../../types/type-json.js";
import type { Scan, TableProvider } from "../../connector.js";
import { commitTimes } from "../log/commit-times.js";
import type { DeltaLog } from "../log/delta-log.js";
import { commitsBetween } from "../log/listing.js";
import type { Snapshot } from "../log/snapshot.js";
import { CHANGE_DATA_FEED, COLUMN_MAPPING } from "../table/properties.js";
import { TableState } from "../table/table-state.js";
import { changeRange } from "./bounds.js";
import { type CommittedChange, changeSchema, scanChanges } from "./change-scan.js";
import { readsAs } from "./compatibility.js";
import { changesNotRecorded, fileChanges } from "./file-changes.js";

const SCHEMA_MODE = "spark.databricks.delta.changeDataFeed.defaultSchemaModeForColumnMappingTable";
const BOUNDS = ["startingversion", "startingtimestamp", "endingversion", "endingtimestamp"];

/** A table's change feed, for a batch query. With no end it reaches to the version that is last when the query runs. */
export async function openChangeFeed(log: DeltaLog, latest: Snapshot, options: Options): Promise<TableProvider> {
  const reader = await definitionToRead(log, latest, options);
  async function scan(): Promise<Scan> {
    const { start, end } = await changeRange(log, latest.version, options);
    return {
      async plan(request) {
        const running = log.during(request.signal);
        return scanChanges(await changesBetween(running, reader, start, end), reader, running).plan(request);
      },
    };
  }
  const range = BOUNDS.map((name) => options[name] ?? "").join();
  const description = `changes [${range}] of the Delta table ${qualified(log.path)}, version ${latest.version}`;
  return { description, schema: changeSchema(reader), partitionBy: [], scan };
}

/** A column may have been renamed since, so a table with column mapping is read as it was at the range's end. */
async function definitionToRead(log: DeltaLog, latest: Snapshot, options: Options): Promise<Snapshot> {
  if (latest.property(COLUMN_MAPPING) === "none" || (options.endingversion ?? options.endingtimestamp) === undefined)
    return latest;
  if ((log.context.settings.overrides[SCHEMA_MODE] ?? "endVersion").toLowerCase() !== "endversion") return latest;
  const { start, end = latest.version } = await changeRange(log, latest.version, options);
  return end >= start && end < latest.version ? log.snapshotAt(end) : latest;
}

async function changesBetween(
  log: DeltaLog,
  reader: Snapshot,
  start: number,
  until = Infinity,
): Promise<CommittedChange[]> {
  const listing = await log.list();
  const end = Math.min(until, listing.latest ?? -1);
  if (end < start) return [];
  const check = (table: TableState, version: number) => {
    if (!table.property(CHANGE_DATA_FEED)) throw changesNotRecorded(version, start, end);
    if (!(version <= reader.version ? readsAs(table, reader) : readsAs(reader, table)))
      throw incompatibleSchema(reader, version, start, end);
  };
  const first = await log.snapshotAt(start);
  if (!first.property(CHANGE_DATA_FEED)) check(first, start);
  const times = new Map((await commitTimes(log)).map(({ version, timestamp }) => [version, timestamp]));
  const changes: CommittedChange[] = [];
  for (const version of commitsBetween(listing, start - 1, end)) {
    const commit = await log.readCommit(version);
    if (commit.metaData && version > start) check(new TableState(reader.protocol, commit.metaData), version);
    const timestamp = times.get(version) ?? 0;
    for (const change of fileChanges(commit, version, log)) changes.push({ ...change, version, timestamp });
  }
  check(first, start);
  return changes;
}

function incompatibleSchema(reader: Snapshot, version: number, start: number, end: number) {
  const parameters = {
    start: String(start),
    end: String(end),
    readSchema: typeToJson(structType(reader.schema)),
    readVersion: String(reader.version),
    incompatibleVersion: String(version),
  };
  const detail = `The columns of version ${version} do not fit those of version ${reader.version}. Read the changes before and after the schema changed separately.`;
  if (version > start)
    return unsupportedOperationError("DELTA_CHANGE_DATA_FEED_INCOMPATIBLE_SCHEMA_CHANGE", detail, parameters);
  return unsupportedOperationError("DELTA_CHANGE_DATA_FEED_INCOMPATIBLE_DATA_SCHEMA", detail, {
    ...parameters,
    config: SCHEMA_MODE,
  });
}
