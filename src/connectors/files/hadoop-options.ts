import type { Options } from "../../plan/relation-node.js";
import type { Settings } from "../../types/settings.js";

/** One of Hadoop's settings, which may be given as an option, as a setting of the session, or after `spark.hadoop.`. */
export function hadoopOption(options: Options, key: string, { overrides }: Settings): string | undefined {
  return options[key] ?? overrides[key] ?? overrides[`spark.hadoop.${key}`];
}
