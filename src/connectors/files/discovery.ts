import { basename } from "node:path";
import { runtimeError } from "../../errors/query-error.js";
import { booleanOption, invalidOption } from "../../functions/documents/options.js";
import type { Options } from "../../plan/relation-node.js";
import { isWithin, parentOf, qualified } from "../../storage/paths.js";
import { nameKey } from "./column-names.js";
import type { FileContext } from "./context.js";
import { type DataFile, fileFilter, filesToRead } from "./listing.js";
import { type PartitionPart, parsePartitionPart } from "./partition-names.js";

export interface PartitionedFile extends DataFile {
  /** The value of each partition column, as its folder spells it. */
  readonly partition: readonly (string | null)[];
}

export interface Layout {
  readonly files: readonly PartitionedFile[];
  readonly partitionNames: readonly string[];
  /** The values of every partition, those too whose files an option leaves out. */
  readonly partitions: readonly (readonly (string | null)[])[];
}

interface Partition {
  readonly folder: string;
  readonly parts: readonly PartitionPart[];
  /** The folder above the outermost `name=value`. */
  readonly base: string;
}

/**
 * Finds the files to read and the partition columns that their folders name. As in Spark, a partitioned layout
 * leaves out files in no partition, and any other leaves out subfolders unless `recursiveFileLookup` is on.
 */
export async function discover(roots: readonly string[], options: Options, context: FileContext): Promise<Layout> {
  const wanted = fileFilter(options, context.settings);
  const listed = await filesToRead(roots, context);
  const flat = (files: DataFile[]): Layout => ({
    files: files.filter(wanted).map((file) => ({ ...file, partition: [] })),
    partitionNames: [],
    partitions: [],
  });
  if (booleanOption(options, "recursiveFileLookup", false)) return flat(listed.flat());

  const bases = await baseFolders(roots, options, context);
  const folders = new Set(listed.flat().map(({ path }) => parentOf(path)));
  const partitions = [...folders].map((folder) => partitionOf(folder, bases)).filter(({ parts }) => parts.length > 0);
  if (partitions.length === 0) {
    return flat(roots.flatMap((root, i) => listed[i].filter(({ path }) => path === root || parentOf(path) === root)));
  }
  checkAgreement(partitions, options, context);
  const values = new Map(partitions.map(({ folder, parts }) => [folder, parts.map(({ value }) => value)]));
  const distinct = new Map(listed.flat().map((file) => [file.path, file]));
  const files = [...distinct.values()].filter(wanted).flatMap((file) => {
    const partition = values.get(parentOf(file.path));
    return partition ? [{ ...file, partition }] : [];
  });
  return { files, partitionNames: partitions[0].parts.map(({ name }) => name), partitions: [...values.values()] };
}

async function baseFolders(roots: readonly string[], options: Options, { storage }: FileContext): Promise<Set<string>> {
  if (options.basepath === undefined) {
    const found = await Promise.all(roots.map((root) => storage.status(root)));
    return new Set(roots.map((root, i) => (found[i]?.isFolder === false ? parentOf(root) : root)));
  }
  const base = storage.resolve(options.basepath);
  if ((await storage.status(base)) && roots.every((root) => isWithin(root, base))) return new Set([base]);
  throw invalidOption("basePath", base, "a folder that holds every path being read");
}

function partitionOf(folder: string, bases: ReadonlySet<string>): Partition {
  const parts: PartitionPart[] = [];
  let base = folder;
  for (; !bases.has(base) && base !== parentOf(base); base = parentOf(base)) {
    const part = parsePartitionPart(basename(base));
    if (!part && parts.length > 0) break;
    if (part?.name === "" || part?.value === "") {
      const condition = part.name === "" ? "EMPTY_PARTITION_COLUMN_NAME" : "EMPTY_PARTITION_COLUMN_VALUE";
      throw runtimeError(condition, `The folder ${base} needs text on both sides of its "=".`, {
        columnSpec: basename(base),
      });
    }
    if (part) parts.unshift(part);
  }
  return { folder, parts, base };
}

function checkAgreement(partitions: readonly Partition[], options: Options, { settings }: FileContext): void {
  const listing = (lines: Iterable<string>) => [...lines].map((line) => `\n\t${line}`).join("");
  const bases = new Set(partitions.map(({ base }) => qualified(base)));
  const lenient = settings.overrides["spark.sql.files.ignoreInvalidPartitionPaths"] === "true";
  if (bases.size > 1 && !booleanOption(options, "ignoreInvalidPartitionPaths", lenient)) {
    const discoveredBasePaths = listing(bases);
    const detail = `The partitions lie under several folders. Read each alone, or set basePath.${discoveredBasePaths}`;
    throw runtimeError("CONFLICTING_DIRECTORY_STRUCTURES", detail, { discoveredBasePaths });
  }
  const namesOf = ({ parts }: Partition) => parts.map(({ name }) => nameKey(name, settings)).join(", ");
  const shapes = new Map(partitions.map((partition) => [namesOf(partition), qualified(partition.folder)]));
  if (shapes.size === 1) return;
  const [distinctPartColLists, suspiciousPaths] = [listing(shapes.keys()), listing(shapes.values())];
  const detail = `The folders disagree about the partition columns:${suspiciousPaths}`;
  throw runtimeError("CONFLICTING_PARTITION_COLUMN_NAMES", detail, { distinctPartColLists, suspiciousPaths });
}
