import { isUnexplained } from "../../../errors/execution-errors.js";
import { type QueryError, sparkException, unsupported } from "../../../errors/query-error.js";
import { containsType, type DataType } from "../../../types/data-type.js";
import { type AncientZone, findAncientZone } from "../../../types/datetime/ancient-zones.js";
import { MICROS_PER_DAY } from "../../../types/datetime/micros.js";
import {
  endOfEra,
  FIRST_GREGORIAN_DAY,
  GREGORIAN_DAYS_TO_EPOCH,
  LEGACY_DATETIME_NOTE,
  microsOf,
  ZONE_NOTE,
} from "../../../types/datetime/rebase.js";
import type { Settings } from "../../../types/settings.js";

const ANCIENT_DATE = "date too old to write";
const ANCIENT_TIME = "time too old to write";

/** How a file stores dates before 1582 and times before 1900. */
export interface WrittenCalendar {
  /** What the footer must say for readers to undo the rebase. */
  readonly notes: Readonly<Record<string, string>>;
  date(sql: string): string;
  timestamp(sql: string): string;
  /** Spark's error in place of the engine's, if a value was too old for the mode EXCEPTION. */
  explain(error: unknown, path: string): unknown;
}

export function writtenCalendar(schema: DataType, { overrides, timeZone }: Settings): WrittenCalendar {
  const dateKey = "spark.sql.parquet.datetimeRebaseModeInWrite";
  const isInt96 = (overrides["spark.sql.parquet.outputTimestampType"] ?? "INT96") === "INT96";
  const timestampKey = isInt96 ? "spark.sql.parquet.int96RebaseModeInWrite" : dateKey;
  // We store timestamps as INT64, so one note covers them and the dates. Where the modes differ, the dates' decides.
  const rebases = overrides[containsType(schema, ({ kind }) => kind === "date") ? dateKey : timestampKey] === "LEGACY";
  return {
    notes: rebases ? { [LEGACY_DATETIME_NOTE]: "", [ZONE_NOTE]: timeZone } : {},
    date(sql) {
      const fails = overrides[dateKey] === "EXCEPTION";
      if (!fails && !rebases) return sql;
      const ancient = fails ? `error('${ANCIENT_DATE}')` : `${sql} + ${julianShiftSql(`(${sql} - DATE '1970-01-01')`)}`;
      return `CASE WHEN ${sql} < DATE '1582-10-15' THEN ${ancient} ELSE ${sql} END`;
    },
    timestamp(sql) {
      const fails = overrides[timestampKey] === "EXCEPTION";
      if (!fails && !rebases) return sql;
      const ancient = fails ? `error('${ANCIENT_TIME}')` : legacySql(sql, timeZone);
      return `CASE WHEN ${sql} < TIMESTAMP '1900-01-01' THEN ${ancient} ELSE ${sql} END`;
    },
    explain(error, path) {
      if (!isUnexplained(error)) return error;
      if (error.detail.includes(ANCIENT_DATE)) return ancientValue(path, dateKey);
      return error.detail.includes(ANCIENT_TIME) ? ancientValue(path, timestampKey) : error;
    },
  };
}

/** The days to add to a Gregorian date for the Julian one that is spelt the same. The ten that 1582 skipped become 15 October. */
function julianShiftSql(days: string): string {
  const century = `floor((4 * (CAST(${days} AS BIGINT) + ${GREGORIAN_DAYS_TO_EPOCH}) + 3) / 146097)`;
  const shift = `least(${century} - floor(${century} / 4) - 2, ${FIRST_GREGORIAN_DAY} - ${days})`;
  return `CAST(CASE WHEN ${days} < ${FIRST_GREGORIAN_DAY} THEN ${shift} ELSE 0 END AS INTEGER)`;
}

function legacySql(sql: string, timeZone: string): string {
  const zone = findAncientZone(timeZone);
  if (!zone) throw unsupported(`rebasing times in the zone ${timeZone}`);
  const instant = `epoch_us(${sql})`;
  const ofEra = (seconds: (era: AncientZone[number]) => number) => {
    const cases = zone.map(
      (era, i) => `WHEN ${instant} < ${microsOf(endOfEra(zone, i))} THEN ${microsOf(seconds(era))}`,
    );
    return `CASE ${cases.join(" ")} ELSE 0 END`;
  };
  const days = `(CAST(make_timestamp(${instant} + ${ofEra(({ offset }) => offset)}) AS DATE) - DATE '1970-01-01')`;
  const lead = ofEra(({ standard, offset }) => offset - standard);
  return `make_timestamp(${instant} + CAST(${julianShiftSql(days)} AS BIGINT) * ${MICROS_PER_DAY} + ${lead})`;
}

function ancientValue(path: string, key: string): QueryError {
  const detail = `Older readers would misread a date before 1582 or a time before 1900. Set ${key} to LEGACY or CORRECTED.`;
  return sparkException("TASK_WRITE_FAILED", detail, { path });
}
