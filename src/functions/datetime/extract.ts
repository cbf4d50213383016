import { analysisError } from "../../errors/query-error.js";
import type { Expression } from "../../plan/expression.js";
import {
  BYTE,
  DAY_TIME_UNITS,
  type DataType,
  DOUBLE,
  decimalType,
  INTEGER,
  isAnsiInterval,
  STRING,
  YEAR_MONTH_UNITS,
} from "../../types/data-type.js";
import { asCalendarInterval } from "../../types/datetime/arithmetic.js";
import { UNIT_MICROS } from "../../types/datetime/micros.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { CalendarInterval } from "../../types/value.js";
import { type CallBinder, type ScalarFunction, scalar } from "../definition.js";
import { literal } from "../literal.js";

/** The words for each field, by the function that reads it from a date or timestamp. */
const FIELD_WORDS = {
  year: "YEAR Y YEARS YR YRS",
  yearofweek: "YEAROFWEEK",
  quarter: "QUARTER QTR",
  month: "MONTH MON MONS MONTHS",
  weekofyear: "WEEK W WEEKS",
  day: "DAY D DAYS",
  dayofweek: "DAYOFWEEK DOW",
  iso_weekday: "DAYOFWEEK_ISO DOW_ISO",
  dayofyear: "DOY",
  hour: "HOUR H HOURS HR HRS",
  minute: "MINUTE M MIN MINS MINUTES",
  second: "SECOND S SEC SECONDS SECS",
};

const FIELDS = new Map(
  Object.entries(FIELD_WORDS).flatMap(([field, words]) => words.split(" ").map((word) => [word, field] as const)),
);

const INTERVAL_UNITS: readonly string[] = [...YEAR_MONTH_UNITS, ...DAY_TIME_UNITS];

/** The function that reads a field from a value of the type, if the type has that field. */
function readerOf(field: string, type: DataType): string | undefined {
  if (type.kind === "time") {
    if (field === "second") return "secondwithfraction_of_time";
    return field === "hour" || field === "minute" ? field : undefined;
  }
  if (!isAnsiInterval(type) && type.kind !== "calendarInterval") {
    return field === "second" ? "secondwithfraction" : field;
  }
  const units = isAnsiInterval(type)
    ? INTERVAL_UNITS.slice(INTERVAL_UNITS.indexOf(type.start), INTERVAL_UNITS.indexOf(type.end) + 1)
    : INTERVAL_UNITS;
  return units.includes(field) ? `extractansiinterval${field}s` : undefined;
}

function extracted([field, source]: readonly Expression[], binder: CallBinder): Expression {
  if (!binder.isConstant(field) || (field.type.kind !== "string" && field.type.kind !== "null")) {
    const parameters = { funcName: quoteName(binder.calledAs), paramName: "`field`", paramType: quoteType(STRING) };
    throw analysisError(
      "NON_FOLDABLE_ARGUMENT",
      `The field must be a constant string, not ${field.display}.`,
      parameters,
    );
  }
  const word = binder.constant(field);
  if (word === null) return literal(null, DOUBLE);
  const name = FIELDS.get(String(word).toUpperCase());
  const reader = name && readerOf(name, source.type);
  if (reader) return binder.call(reader, source);
  const parameters = { field: quoteName(String(word)), expr: `"${source.display}"` };
  throw analysisError("INVALID_EXTRACT_FIELD", `${parameters.expr} has no field ${parameters.field}.`, parameters);
}

const EXTRACTION = {
  params: { field: "any", source: "any" },
  returns: INTEGER,
  rewrite: extracted,
  display: ([field, source]: readonly string[], { calledAs }: CallBinder) =>
    `${calledAs}(${field}${calledAs === "date_part" ? "," : " FROM"} ${source})`,
} as const;

export const extract = scalar({
  name: "extract",
  doc: "A field of a date, time, timestamp or interval: YEAR, YEAROFWEEK, QUARTER, MONTH, WEEK, DAY, DOW, DOW_ISO, DOY, HOUR, MINUTE or SECOND.",
  example: ["extract(SECOND FROM TIMESTAMP '2024-02-29 08:30:15.5')", "15.500000"],
  ...EXTRACTION,
  folds: "replaced",
});

export const datePart = scalar({
  name: "date_part",
  aliases: ["datepart"],
  doc: "As extract, with the field as a string.",
  example: ["date_part('doy', DATE '2024-02-29')", "60"],
  ...EXTRACTION,
  folds: "replaced",
});

function intervalField(
  unit: string,
  returns: DataType,
  read: (of: CalendarInterval) => number | bigint,
): ScalarFunction {
  return scalar({
    // The name shows in the column name of a date plus an interval of days.
    name: `extractansiinterval${unit}s`,
    visibility: "private",
    doc: `The ${unit} field of an interval.`,
    params: { interval: "any" },
    returns,
    evaluate: (interval: number | bigint | CalendarInterval) => read(asCalendarInterval(interval)),
  });
}

const { day, hour, minute } = UNIT_MICROS;

export const intervalYears = intervalField("year", INTEGER, ({ months }) => (months / 12) | 0);
export const intervalMonths = intervalField("month", BYTE, ({ months }) => (months % 12) | 0);
export const intervalDays = intervalField("day", INTEGER, ({ days, micros }) => (days + Number(micros / day)) | 0);
export const intervalHours = intervalField("hour", BYTE, ({ micros }) => Number((micros % day) / hour));
export const intervalMinutes = intervalField("minute", BYTE, ({ micros }) => Number((micros % hour) / minute));
export const intervalSeconds = intervalField("second", decimalType(8, 6), ({ micros }) => micros % minute);
