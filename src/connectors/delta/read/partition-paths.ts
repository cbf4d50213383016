// `load("/table/year=2024")` reads one partition of the table above that folder.
import { basename } from "node:path";
import { analysisError } from "../../../errors/query-error.js";
import { parentOf } from "../../../storage/paths.js";
import { type PartitionPart, parsePartitionPart } from "../../files/partition-names.js";
import { DeltaLog } from "../log/delta-log.js";
import type { Snapshot } from "../log/snapshot.js";
import { partitionKeys } from "./scan.js";

/** The table that a folder with no log of its own lies in, if any, and the folders between the two. */
export async function enclosingTable(log: DeltaLog): Promise<{ log: DeltaLog; parts: PartitionPart[] } | undefined> {
  const parts: PartitionPart[] = [];
  for (let path = log.path; ; path = parentOf(path)) {
    const part = parsePartitionPart(basename(path));
    if (!part) return undefined;
    parts.unshift(part);
    const above = new DeltaLog(parentOf(path), log.context);
    if ((await above.list()).latest !== undefined) return { log: above, parts };
  }
}

export function filesInPartition(snapshot: Snapshot, parts: readonly PartitionPart[], log: DeltaLog) {
  const { partitionColumns } = snapshot.metadata;
  const wanted = Object.fromEntries(
    parts.map(({ name, value }) => {
      const place = snapshot.partitionPlaces[partitionColumns.indexOf(name)];
      if (place !== undefined) return [snapshot.physicalSchema[place].name, value];
      const parameters = { columnList: name, fragment: `${name}=${value}` };
      throw analysisError("DELTA_NON_PARTITION_COLUMN_SPECIFIED", `${name} is not a partition column.`, parameters);
    }),
  );
  const moved = snapshot.files.map((file) => ({ ...file, partitionValues: { ...file.partitionValues, ...wanted } }));
  const [own, ifMoved] = [snapshot.files, moved].map((files) => partitionKeys(files, snapshot, log));
  return snapshot.files.filter((_, i) => own[i] === ifMoved[i]);
}
