import { illegalArgumentError, unsupported } from "../../../errors/query-error.js";
import type { Options } from "../../../plan/relation-node.js";
import { isEnabled, type Settings } from "../../../types/settings.js";

const AUTO_RESET = "spark.databricks.delta.write.txnVersion.autoReset.enabled";

export function flag(options: Options, name: string): boolean | undefined {
  const input = options[name.toLowerCase()];
  if (input === undefined) return undefined;
  if (/^(true|false)$/i.test(input)) return input.toLowerCase() === "true";
  throw illegalOption(name, input, "must be 'true' or 'false'");
}

export function illegalOption(name: string, input: string, explain: string) {
  return illegalArgumentError("DELTA_ILLEGAL_OPTION", `The option ${name} ${explain}, not '${input}'.`, {
    input,
    name,
    explain,
  });
}

export function mergesSchema(options: Options, settings: Settings): boolean {
  return flag(options, "mergeSchema") ?? isEnabled(settings, "spark.databricks.delta.schema.autoMerge.enabled");
}

export function asksDynamicOverwrite(options: Options, { overrides }: Settings): boolean {
  const mode = options.partitionoverwritemode ?? overrides["spark.sql.sources.partitionOverwriteMode"] ?? "STATIC";
  if (/^(static|dynamic)$/i.test(mode)) return mode.toUpperCase() === "DYNAMIC";
  throw illegalOption("partitionOverwriteMode", mode, "must be 'STATIC' or 'DYNAMIC'");
}

/** The application and its count of writes, by which a write that is repeated does nothing. */
export function idempotenceOf(
  options: Options,
  { overrides }: Settings,
): { appId: string; version: bigint } | undefined {
  const isOwn = options.txnappid !== undefined || options.txnversion !== undefined;
  const appId = isOwn ? options.txnappid : overrides["spark.databricks.delta.write.txnAppId"];
  const version = isOwn ? options.txnversion : overrides["spark.databricks.delta.write.txnVersion"];
  if (appId === undefined && version === undefined) return undefined;
  if (!isOwn && /^true$/i.test(overrides[AUTO_RESET] ?? "")) throw unsupported(`the setting ${AUTO_RESET}`);
  if (appId === undefined || version === undefined) {
    const reason = "Give both txnAppId and txnVersion, or neither.";
    throw illegalArgumentError("DELTA_INVALID_IDEMPOTENT_WRITES_OPTIONS", reason, { reason });
  }
  if (/^\d+$/.test(version) && BigInt(version) < 2n ** 63n) return { appId, version: BigInt(version) };
  throw illegalOption("txnVersion", version, "must be a non-negative integer");
}

export function requireKnownOptions(options: Options): void {
  const lacked = ["replaceOn", "replaceUsing", "targetAlias", "useNullIntolerantEqualityWithDPO"].find(
    (name) => options[name.toLowerCase()] !== undefined,
  );
  if (lacked) throw unsupported(`Delta's option ${lacked}`);
}

/** The options that start with `delta.` become properties of a new table. */
export function propertiesAmong(options: Options): Record<string, string> {
  return Object.fromEntries(
    Object.entries(options).flatMap(([key, value]) =>
      /^delta\./i.test(key) && value !== undefined ? [[key, value]] : [],
    ),
  );
}
