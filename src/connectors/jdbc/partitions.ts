import { analysisError, limitExceeded, unclassifiedError } from "../../errors/query-error.js";
import { type Field, isNumeric, structType } from "../../types/data-type.js";
import { fitsLong } from "../../types/datetime/micros.js";
import {
  formatDate,
  formatTimestamp,
  parseDate,
  parseTimestamp,
  parseTimestampNtz,
} from "../../types/datetime/text.js";
import { toLocal } from "../../types/datetime/zones.js";
import { divideRounding } from "../../types/decimal.js";
import type { Settings } from "../../types/settings.js";
import { typeName } from "../../types/type-names.js";
import { nameKey } from "../files/column-names.js";
import type { Database } from "./database.js";
import { invalid } from "./options.js";

const MOST_PARTITIONS = 100_000;
/** Spark works out the stride to 18 decimal places. */
const ONE = 10n ** 18n;

/** A condition for each partition, which together take every row once. None if there is only one partition. */
export function partitionConditions({ options, dialect }: Database, fields: readonly Field[], settings: Settings) {
  const [name, lower, upper] = ["partitionColumn", "lowerBound", "upperBound"].map((key) => options.text(key));
  const count = options.integer("numPartitions");
  if (name === undefined && lower === undefined && upper === undefined) return [];
  if (name === undefined || lower === undefined || upper === undefined || count === undefined)
    throw invalid("Give all of partitionColumn, lowerBound, upperBound and numPartitions, or none.");
  if (options.text("query") !== undefined)
    throw invalid('partitionColumn does not go with query. Write the query as dbtable, in the form "(SELECT …) t".');
  if (count > MOST_PARTITIONS) throw limitExceeded("numPartitions", MOST_PARTITIONS);

  const isNamed = (spelling: string) => nameKey(spelling, settings) === nameKey(name, settings);
  const field = fields.find((other) => isNamed(other.name) || isNamed(dialect.quote(other.name)));
  if (!field) {
    const schema = typeName(structType(fields));
    const detail = `The partitionColumn ${name} is not in ${schema}.`;
    throw analysisError("_LEGACY_ERROR_TEMP_1286", detail, { columnName: name, schema });
  }
  const { parse, format } = boundsOf(field, settings.timeZone);
  const [column, cuts] = [dialect.quote(field.name), cutsBetween(parse(lower), parse(upper), count).map(format)];
  if (cuts.length === 0) return [];
  const later = cuts.map((cut, i) => `${column} >= ${cut}${cuts[i + 1] ? ` AND ${column} < ${cuts[i + 1]}` : ""}`);
  return [`${column} < ${cuts[0]} OR ${column} IS NULL`, ...later];
}

/** Equal strides. What they leave over is shared between the first partition and the last. */
function cutsBetween(lower: bigint, upper: bigint, wanted: number): bigint[] {
  if (wanted <= 1 || lower === upper) return [];
  if (lower > upper) throw invalid(`The lowerBound ${lower} is above the upperBound ${upper}.`);
  const count = upper - lower < wanted ? upper - lower : BigInt(wanted);
  const exact = divideRounding(upper * ONE, count, "halfEven") - divideRounding(lower * ONE, count, "halfEven");
  const start = lower + divideRounding((exact % ONE) * count, 2n * ONE);
  return Array.from({ length: Number(count) - 1 }, (_, i) => start + (exact / ONE) * BigInt(i + 1));
}

function boundsOf({ type }: Field, timeZone: string) {
  const quoted = (parse: (text: string) => number | bigint | undefined, format: (value: bigint) => string) => ({
    parse(text: string) {
      const value = parse(text);
      if (value === undefined) throw invalid(`The bound ${text} is no ${typeName(type)}.`);
      return BigInt(value);
    },
    format: (value: bigint) => `'${format(value)}'`,
  });
  if (isNumeric(type)) return { parse: wholeBound, format: (value: bigint) => String(value) };
  if (type.kind === "date") return quoted(parseDate, (days) => formatDate(Number(days)));
  if (type.kind === "timestampNtz") return quoted(parseTimestampNtz, formatTimestamp);
  if (type.kind === "timestamp")
    // On the clock and not in instants, so that an hour that comes twice cannot make partitions overlap.
    return quoted((text) => wallClock(parseTimestamp(text, timeZone), timeZone), formatTimestamp);
  const parameters = { numericType: "numeric", dateType: "date", timestampType: "timestamp", dataType: typeName(type) };
  const detail = `A partitionColumn is a number, a date or a timestamp, not ${parameters.dataType}.`;
  throw analysisError("_LEGACY_ERROR_TEMP_1287", detail, parameters);
}

function wallClock(instant: bigint | undefined, timeZone: string): bigint | undefined {
  return instant === undefined ? undefined : toLocal(instant, timeZone);
}

function wholeBound(text: string): bigint {
  if (/^[+-]?\d+$/.test(text) && fitsLong(BigInt(text))) return BigInt(text);
  throw unclassifiedError("NumberFormatException", `The bound "${text}" is no whole number.`);
}
