import { analysisError, unsupported } from "../../../errors/query-error.js";
import type { DeltaActionOf } from "../../../plan/delta-command.js";
import { quoteName } from "../../../types/type-names.js";
import { deltaError } from "../errors.js";
import { writeCheckpoint } from "../log/checkpoints.js";
import type { DeltaLog } from "../log/delta-log.js";
import { encodePath } from "../log/paths.js";
import type { Snapshot } from "../log/snapshot.js";
import { vectorFile } from "../read/deletion-vectors.js";
import { featureNamed, featuresOf, protocolWith, upgradedProtocol } from "../table/features.js";
import {
  CHECKPOINT_POLICY,
  CONSTRAINT_PREFIX,
  DELETION_VECTORS,
  IN_COMMIT_TIMESTAMPS,
  IN_COMMIT_TIMESTAMPS_SINCE,
} from "../table/properties.js";
import { TableState } from "../table/table-state.js";
import { type Changes, type Operation, OptimisticTransaction } from "../write/transaction.js";
import { optimize } from "./optimize.js";
import type { Analyze } from "./partition-filters.js";
import { flagSetting } from "./settings.js";

interface Removal {
  /** What becomes of the feature's table properties, where the table has them. Null removes one. */
  readonly properties?: Readonly<Record<string, string | null>>;
  /** Whether old readers, which lack the feature, must be kept from the commits that used it. */
  readonly protectsHistory?: true;
  /** Rids the table of all else that needs the feature. */
  prepare?(log: DeltaLog, analyze: Analyze): Promise<void>;
}

const NO_TIMESTAMPS = {
  [IN_COMMIT_TIMESTAMPS.key]: "false",
  [IN_COMMIT_TIMESTAMPS_SINCE.key]: null,
  "delta.inCommitTimestampEnablementTimestamp": null,
};

const REMOVALS = new Map<string, Removal>([
  ["checkConstraints", { prepare: requireNoConstraints }],
  ["deletionVectors", { properties: { [DELETION_VECTORS.key]: null }, protectsHistory: true, prepare: purgeVectors }],
  ["inCommitTimestamp", { properties: NO_TIMESTAMPS }],
  ["v2Checkpoint", { properties: { [CHECKPOINT_POLICY.key]: "classic" }, protectsHistory: true }],
  ["vacuumProtocolCheck", { protectsHistory: true }],
]);

/** Delta can drop these too. */
const LACKED = /^(columnMapping|typeWidening|rowTracking|domainMetadata|checkpointProtection|materialize|variantShr)/;
/** Readers fall back on an older checkpoint if one is damaged, so several stand between them and the feature. */
const BARRIER_CHECKPOINTS = 3;

export async function dropFeature(
  log: DeltaLog,
  action: DeltaActionOf<"dropFeature">,
  analyze: Analyze,
): Promise<void> {
  const { feature, truncateHistory } = action;
  const { name, removal } = removalOf(action, await log.requireLatest());
  if (truncateHistory && !removal.protectsHistory)
    throw deltaError(
      "DELTA_FEATURE_DROP_HISTORY_TRUNCATION_NOT_ALLOWED",
      `${feature} is dropped without TRUNCATE HISTORY.`,
    );
  if (truncateHistory || (removal.protectsHistory && !flagSetting(log, "tableFeatures.fastDropFeature.enabled", true)))
    throw unsupported("dropping a Delta table's feature by truncating its history");
  await resetProperties(removal.properties ?? {}, log);
  await removal.prepare?.(log, analyze);
  for (let i = 0; removal.protectsHistory && i < BARRIER_CHECKPOINTS; i++)
    await checkpoint(await commit({}, { name: "Empty Commit" }, log), log);

  const snapshot = await log.requireLatest();
  const transaction = new OptimisticTransaction(log, snapshot);
  await transaction.filterFiles();
  const features = featuresOf(snapshot.protocol).filter((other) => other !== name);
  const barrier = { "delta.requireCheckpointProtectionBeforeVersion": String(snapshot.version + 1) };
  const table = new TableState(
    protocolWith(removal.protectsHistory ? [...features, "checkpointProtection"] : features),
    {
      ...snapshot.metadata,
      configuration: { ...snapshot.metadata.configuration, ...(removal.protectsHistory && barrier) },
    },
  );
  const hasVectors = name === "deletionVectors" && snapshot.files.some(({ deletionVector }) => deletionVector);
  if (hasVectors || featuresOf(upgradedProtocol(table)).includes(name)) {
    const detail = `Another writer has used ${feature} meanwhile. Run the statement again.`;
    throw deltaError("DELTA_FEATURE_DROP_CONFLICT_REVALIDATION_FAIL", detail, { concurrentCommit: "" });
  }
  transaction.setTable(table);
  const parameters = { featureName: feature, truncateHistory: "false" };
  const version = await transaction.commit({}, { name: "DROP FEATURE", parameters });
  if (removal.protectsHistory) await checkpoint(version, log);
}

function removalOf({ feature }: DeltaActionOf<"dropFeature">, { protocol }: Snapshot) {
  const name = featureNamed(feature);
  if (!name)
    throw deltaError("DELTA_FEATURE_DROP_UNSUPPORTED_CLIENT_FEATURE", `Delta has no feature ${feature}.`, { feature });
  if (!featuresOf(protocol).includes(name))
    throw deltaError("DELTA_FEATURE_DROP_FEATURE_NOT_PRESENT", `The table does not have ${feature}.`, { feature });
  const removal = REMOVALS.get(name);
  if (removal) return { name, removal };
  if (LACKED.test(name)) throw unsupported(`dropping the feature ${name} from a Delta table`);
  throw deltaError("DELTA_FEATURE_DROP_NONREMOVABLE_FEATURE", `${feature} cannot be dropped.`, { feature });
}

async function commit(changes: Changes, operation: Operation, log: DeltaLog): Promise<number> {
  return new OptimisticTransaction(log, await log.requireLatest()).commit(changes, operation);
}

async function checkpoint(version: number, log: DeltaLog): Promise<void> {
  await writeCheckpoint(log.logFolder, await log.snapshotAt(version), log.context);
}

async function resetProperties(changes: NonNullable<Removal["properties"]>, log: DeltaLog): Promise<void> {
  const snapshot = await log.requireLatest();
  const old = snapshot.metadata.configuration;
  const keys = Object.keys(changes).filter((key) => key in old && old[key] !== changes[key]);
  if (keys.length === 0) return;
  const configuration = { ...old };
  for (const key of keys) {
    const value = changes[key];
    if (value === null) delete configuration[key];
    else configuration[key] = value;
  }
  const transaction = new OptimisticTransaction(log, snapshot);
  transaction.updateMetadata({ ...snapshot.metadata, configuration });
  const operation = Object.values(changes).includes(null)
    ? { name: "UNSET TBLPROPERTIES", parameters: { properties: JSON.stringify(keys), ifExists: "true" } }
    : { name: "SET TBLPROPERTIES", parameters: { properties: JSON.stringify(changes) } };
  await transaction.commit({}, operation);
}

async function requireNoConstraints(log: DeltaLog): Promise<void> {
  const constraints = Object.keys((await log.requireLatest()).metadata.configuration)
    .flatMap((key) => (key.startsWith(CONSTRAINT_PREFIX) ? [quoteName(key.slice(CONSTRAINT_PREFIX.length))] : []))
    .join(", ");
  if (!constraints) return;
  throw analysisError("DELTA_CANNOT_DROP_CHECK_CONSTRAINT_FEATURE", `First drop ${constraints}.`, { constraints });
}

/** A VACUUM that knows nothing of deletion vectors must spare those of earlier versions, so they are removed by name. */
async function purgeVectors(log: DeltaLog, analyze: Analyze): Promise<void> {
  await optimize(log, { kind: "purge", where: [] }, analyze);
  const files = (await log.requireLatest()).tombstones.flatMap(
    ({ deletionVector: vector }) => (vector?.storageType === "u" && vectorFile(vector, log)) || [],
  );
  const remove = [...new Set(files)].map((file) => ({
    path: encodePath(file.slice(log.path.length + 1).replaceAll("\\", "/")),
    deletionTimestamp: Date.now(),
    dataChange: false,
  }));
  await commit({ remove }, { name: "Deletion Vector Tombstones" }, log);
}
