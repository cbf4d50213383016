import type { SettingsTable } from "./table.js";

const GIGABYTE = 1024 ** 3;

/** The settings of Delta Lake that take effect, less their prefix. */
const SETTINGS: SettingsTable = {
  "allowArbitraryProperties.enabled": false,
  "changeDataFeed.timestampOutOfRange.enabled": false,
  "commitInfo.userMetadata": null,
  "constraints.assumesDropIfExists.enabled": false,
  "delete.deletionVectors.persistent": true,
  "dml.insert.dfByName.allowImplicitCasts": true,
  "geo.preview.enabled": false,
  "merge.deletionVectors.persistent": true,
  "optimize.clustering.mergeStrategy.minCubeSize.threshold": 100 * GIGABYTE,
  "optimize.maxDeletedRowsRatio": "0.05",
  "optimize.maxFileSize": GIGABYTE,
  "optimize.minFileSize": GIGABYTE,
  "optimize.zorder.checkStatsCollection.enabled": true,
  "replaceWhere.constraintCheck.enabled": true,
  "resolveMergeUpdateStructsByName.enabled": true,
  "restore.protocolDowngradeAllowed": false,
  "retentionDurationCheck.enabled": true,
  "schema.autoMerge.enabled": false,
  skipRecordingEmptyCommits: true,
  "stats.collect": true,
  "tableFeatures.fastDropFeature.enabled": true,
  "update.deletionVectors.persistent": true,
  updateAndMergeCastingFollowsAnsiEnabledFlag: false,
  "vacuum.lite.enabled": false,
  "vacuum.logging.enabled": true,
  "vacuum.retentionWindowIgnore.enabled": true,
  "write.txnAppId": null,
  "write.txnVersion": null,
};

export const DELTA_SETTINGS: SettingsTable = Object.fromEntries(
  Object.entries(SETTINGS).map(([name, shape]) => [`spark.databricks.delta.${name}`, shape]),
);
