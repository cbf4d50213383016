import { basename } from "node:path";
import { illegalArgumentError, unsupportedOperationError } from "../../../errors/query-error.js";
import { joinPath, qualified } from "../../../storage/paths.js";
import { partitionFolder } from "../../files/partition-names.js";
import type { DeltaLog } from "../log/delta-log.js";
import { COLUMN_MAPPING } from "../table/properties.js";

const MODE = "symlink_format_manifest";

/** Writes a list of each partition's files, which is how Presto and Athena read a table without its log. */
export async function generate(log: DeltaLog, mode: string): Promise<void> {
  if (mode.toLowerCase() !== MODE) {
    const detail = `GENERATE has no mode ${mode}, only ${MODE}.`;
    throw illegalArgumentError("DELTA_MODE_NOT_SUPPORTED", detail, { mode, supportedModes: MODE });
  }
  const snapshot = await log.requireLatest();
  if (snapshot.files.some(({ deletionVector }) => deletionVector)) {
    const detail = "A manifest cannot list files that have deletion vectors. First run REORG TABLE … APPLY (PURGE).";
    throw unsupportedOperationError("DELTA_UNSUPPORTED_GENERATE_WITH_DELETION_VECTORS", detail);
  }
  if (snapshot.property(COLUMN_MAPPING) !== "none") {
    const detail = "Those who read manifests cannot read a table that maps its columns.";
    throw unsupportedOperationError("DELTA_UNSUPPORTED_MANIFEST_GENERATION_WITH_COLUMN_MAPPING", detail);
  }
  const { storage } = log.context;
  const root = joinPath(log.path, `_${MODE}`);
  const names = snapshot.metadata.partitionColumns;
  const manifests = new Map<string, Buffer[]>();
  for (const { path, partitionValues } of snapshot.files) {
    const values = names.map((name) => partitionValues[name]);
    const manifest = joinPath(root, partitionFolder(names, values), "manifest");
    if (!manifests.has(manifest)) manifests.set(manifest, []);
    manifests.get(manifest)?.push(Buffer.from(`${qualified(log.resolve(path))}\n`));
  }
  for (const [manifest, lines] of manifests) await storage.put(manifest, lines);
  for (const { path } of await storage.listFiles(root, () => false))
    if (basename(path) === "manifest" && !manifests.has(path)) await storage.delete(path);
}
