// The rebasing of dates before 1582 and times before 1900 that a file's notes, an option or a setting asks for.
import { type QueryError, unsupported, upgradeError } from "../../errors/query-error.js";
import type { Options } from "../../plan/relation-node.js";
import { type AncientZone, findAncientZone } from "../../types/datetime/ancient-zones.js";
import * as rebase from "../../types/datetime/rebase.js";
import type { Settings } from "../../types/settings.js";
import { choiceOption } from "./options.js";

/** Converts values one way, between how a file counts and how Spark does. */
export interface Calendar {
  days(days: number): number;
  micros(instant: bigint): bigint;
}

/** A mode for reading or writing Avro or Parquet. */
export interface Rebasing {
  readonly format: "Avro" | "Parquet";
  readonly mode: rebase.RebaseMode;
  /** The writer's time zone. */
  readonly zone: string;
}

/** The mode for a file that does not say how it counts. `kind` is `datetime` or `int96`. */
export function rebaseModeInRead(
  format: Rebasing["format"],
  kind: string,
  options: Options,
  { overrides }: Settings,
): rebase.RebaseMode {
  const name = `${kind}rebasemode`;
  const mode = options[name] ?? overrides[`spark.sql.${format.toLowerCase()}.${kind}RebaseModeInRead`];
  return choiceOption({ [name]: mode }, `${kind}RebaseMode`, rebase.REBASE_MODES);
}

export function readingCalendar({ format, mode, zone }: Rebasing): Calendar | undefined {
  if (mode === "CORRECTED") return undefined;
  return mode === "LEGACY" ? fromJulian(zone) : refusingAncient(() => unknownCalendar(format));
}

export function writingCalendar({ format, mode, zone }: Rebasing): Calendar | undefined {
  if (mode !== "EXCEPTION") return mode === "LEGACY" ? toJulian(zone) : undefined;
  const config = `spark.sql.${format.toLowerCase()}.datetimeRebaseModeInWrite`;
  const detail = `Older readers would misread a date before 1582 or a time before 1900. Set ${config} to LEGACY or CORRECTED.`;
  const parameters = { format, config: `"${config}"` };
  return refusingAncient(() =>
    upgradeError("INCONSISTENT_BEHAVIOR_CROSS_VERSION.WRITE_ANCIENT_DATETIME", detail, parameters),
  );
}

export function fromJulian(zone: string): Calendar {
  return { days: rebase.fromJulianDays, micros: inZone(zone, rebase.fromJulianMicros) };
}

export function toJulian(zone: string): Calendar {
  return { days: rebase.toJulianDays, micros: inZone(zone, rebase.toJulianMicros) };
}

export function unknownCalendar(format: Rebasing["format"]): QueryError {
  const config = `"spark.sql.${format.toLowerCase()}.datetimeRebaseModeInRead"`;
  return upgradeError(
    "INCONSISTENT_BEHAVIOR_CROSS_VERSION.READ_ANCIENT_DATETIME",
    "A file holds a date before 1582 or a time before 1900, and does not say by which calendar. Set datetimeRebaseMode.",
    { format, config, option: '"datetimeRebaseMode"' },
  );
}

/** A zone's history takes a while to find, and few files need it. */
function inZone(name: string, convert: (instant: bigint, zone: AncientZone) => bigint): Calendar["micros"] {
  let zone: AncientZone | undefined;
  return (instant) => {
    if (instant >= rebase.FIRST_MODERN_MICROS) return instant;
    zone ??= findAncientZone(name);
    if (!zone) throw unsupported(`times before 1900 in files that name the unknown zone ${name}`);
    return convert(instant, zone);
  };
}

function refusingAncient(error: () => QueryError): Calendar {
  const refuse = (): never => {
    throw error();
  };
  return {
    days: (days) => (days < rebase.FIRST_GREGORIAN_DAY ? refuse() : days),
    micros: (instant) => (instant < rebase.FIRST_MODERN_MICROS ? refuse() : instant),
  };
}
