// Chooses the files that OPTIMIZE and REORG rewrite, and which of them go together.
import type { Field } from "../../../types/data-type.js";
import { format } from "../../files/parquet/format.js";
import type { AddFile } from "../log/actions.js";
import type { DeltaLog } from "../log/delta-log.js";
import type { Snapshot } from "../log/snapshot.js";
import { recordCount } from "../read/skipping.js";
import { allFields } from "../table/field-notes.js";
import { totalBytes } from "../write/totals.js";
import { numberSetting } from "./settings.js";

/** Files of one partition, whose rows are rewritten together. */
export type Bin = readonly AddFile[];

const GIGABYTE = 1024 ** 3;
export const CUBE_TAGS = { id: "ZCUBE_ID", columns: "ZCUBE_ZORDER_BY" };

export function maxFileSize(log: DeltaLog): number {
  return numberSetting(log, "optimize.maxFileSize", GIGABYTE);
}

export function partitionKey({ partitionValues }: AddFile): string {
  return JSON.stringify(
    Object.entries(partitionValues)
      .filter(([, value]) => value)
      .sort(),
  );
}

export function grouped<T>(items: readonly T[], keyOf: (item: T) => string | undefined): T[][] {
  const groups = new Map<string | undefined, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** Fills each bin with the smallest files that are left, as far as they fit. */
export function packed(files: readonly AddFile[], limit: number): Bin[] {
  return grouped(files, partitionKey).flatMap((partition) => {
    const bins: AddFile[][] = [];
    let size = 0;
    for (const file of partition.toSorted((a, b) => a.size - b.size)) {
      size += file.size;
      if (bins.length > 0 && size <= limit) bins[bins.length - 1].push(file);
      else {
        bins.push([file]);
        size = file.size;
      }
    }
    return bins;
  });
}

/** Small files, and those with many deleted rows, if another is there to join them. */
export function compactionBins(files: readonly AddFile[], log: DeltaLog): Bin[] {
  const minSize = numberSetting(log, "optimize.minFileSize", GIGABYTE);
  const ratio = numberSetting(log, "optimize.maxDeletedRowsRatio", 0.05);
  const isDue = (file: AddFile) =>
    file.size < minSize || (file.deletionVector?.cardinality ?? 0) > ratio * (recordCount(file) ?? 0);
  return packed(files.filter(isDue), maxFileSize(log)).filter((bin) => bin.length > 1);
}

/** The files that still hold deleted rows or dropped columns. */
export async function filesToPurge(files: readonly AddFile[], snapshot: Snapshot, log: DeltaLog): Promise<AddFile[]> {
  const reader = await format.reader({}, log.context);
  const pathsOf = (fields: readonly Field[]) => allFields(fields).map(({ path }) => path.join("\0").toLowerCase());
  const known = new Set(pathsOf(snapshot.physicalSchema));
  const found: AddFile[] = [];
  for (const file of files) {
    const stored = {
      path: log.resolve(file.path),
      size: file.size,
      modified: BigInt(file.modificationTime ?? 0) * 1000n,
    };
    const fields = file.deletionVector ? undefined : await reader.inferSchema([stored]);
    if (!fields || pathsOf(fields).some((path) => !known.has(path))) found.push(file);
  }
  return found;
}

/** The files that one clustering made together are a cube. A large one stays, and so does one with nothing to add. */
export function clusteringBins(files: readonly AddFile[], columns: string, isFull: boolean, log: DeltaLog): Bin[] {
  const minCubeSize = numberSetting(log, "optimize.clustering.mergeStrategy.minCubeSize.threshold", 100 * GIGABYTE);
  const loose = files.filter(({ tags }) => !tags?.[CUBE_TAGS.id]);
  const cubes = grouped(files, ({ tags }) => tags?.[CUBE_TAGS.id]).filter(([{ tags }]) => tags?.[CUBE_TAGS.id]);
  const isCurrent = ([{ tags }]: Bin) => tags?.[CUBE_TAGS.columns] === columns;
  const small = cubes.filter((cube) => isCurrent(cube) && totalBytes(cube) < minCubeSize);
  const others = [...loose, ...(isFull ? cubes.filter((cube) => !isCurrent(cube)).flat() : [])];
  return others.length === 0 && small.length < 2 ? [] : [[...small.flat(), ...others]];
}
