import { analysisError, type QueryError, unclassifiedError } from "../../../errors/query-error.js";
import type { Options } from "../../../plan/relation-node.js";
import { REBASE_MODES, type RebaseMode } from "../../../types/datetime/rebase.js";
import type { Settings } from "../../../types/settings.js";
import { textOption } from "../options.js";

const MOST_RECURSION = 15;

/** The options that say how Avro's types and Spark's correspond. */
export interface AvroOptions {
  /** Whether fields are matched by their place, and not by name. */
  readonly isPositional: boolean;
  /** Set where the members of a union are named after their types. */
  readonly memberPrefix: string | undefined;
  /** How many times a record may stand inside itself. Zero or less forbids it. */
  readonly mostRecursion: number;
}

export function avroOptions(options: Options): AvroOptions {
  const { recursivefieldmaxdepth: depth = "0", stableidentifierprefixforuniontype: prefix = "member_" } = options;
  if (!/^[+-]?\d+$/.test(depth))
    throw unclassifiedError("NumberFormatException", `recursiveFieldMaxDepth must be an integer, not "${depth}".`);
  if (Number(depth) > MOST_RECURSION) throw invalid("recursiveFieldMaxDepth", `It may be ${MOST_RECURSION} at most.`);
  return {
    isPositional: avroFlag(options, "positionalFieldMatching", false),
    memberPrefix: avroFlag(options, "enableStableIdentifiersForUnionType", false) ? prefix : undefined,
    mostRecursion: Number(depth),
  };
}

export function avroFlag(options: Options, name: string, byDefault: boolean): boolean {
  const value = textOption(options, name)?.toLowerCase() ?? String(byDefault);
  if (value === "true" || value === "false") return value === "true";
  throw invalid(name, "It must be true or false.");
}

export function rebaseModeInWrite({ overrides }: Settings): RebaseMode {
  return REBASE_MODES.find((mode) => mode === overrides["spark.sql.avro.datetimeRebaseModeInWrite"]) ?? "CORRECTED";
}

function invalid(optionName: string, message: string): QueryError {
  const detail = `The option ${optionName} is not valid. ${message}`;
  return analysisError("STDS_INVALID_OPTION_VALUE.WITH_MESSAGE", detail, { optionName, message });
}
