import { isDataError, unsupported } from "../../errors/query-error.js";
import type { Options } from "../../plan/relation-node.js";
import { type DataType, TIMESTAMP, TIMESTAMP_NTZ } from "../../types/data-type.js";
import { parserPolicy, patternFormatter, patternParser, type TemporalKind } from "../../types/datetime/patterns.js";
import { parseDate, parseTimestamp, parseTimestampNtz } from "../../types/datetime/text.js";
import { formatTime, parseTime, timePatternParser } from "../../types/datetime/time-of-day.js";
import { type Decimal, fitDecimal, parseDecimal } from "../../types/decimal.js";
import { parseJavaDouble, parseJavaFloat } from "../../types/float-text.js";
import * as intervals from "../../types/interval/text.js";
import type { Settings } from "../../types/settings.js";
import { encodeUtf8 } from "../../types/utf8.js";
import type { Value } from "../../types/value.js";
import { castText, showText } from "../cast/to-text.js";
import { asciiDigits } from "../text/characters.js";
import { parseInteger } from "./numbers.js";
import { booleanOption, timeZoneOption } from "./options.js";

type Parse = (text: string) => Value | undefined;

const PATTERNS = {
  date: { option: "dateformat", written: "yyyy-MM-dd" },
  timestamp: { option: "timestampformat", written: "yyyy-MM-dd'T'HH:mm:ss[.SSS][XXXXX]" },
  timestampNtz: { option: "timestampntzformat", written: "yyyy-MM-dd'T'HH:mm:ss[.SSS]" },
};

/** Under the LEGACY parser policy these stand for a missing pattern, in reading too. */
const LEGACY_PATTERNS = { date: "yyyy-MM-dd", timestamp: "yyyy-MM-dd'T'HH:mm:ss.SSSXXX", timestampNtz: undefined };

/** Flat values as the text in CSV, JSON and XML, under the options that these formats share. */
export class TextValues {
  readonly zone: string;
  readonly isUsLocale: boolean;
  /** Whether dates and times follow the LEGACY parser policy. */
  readonly isLegacy: boolean;
  private readonly strictParsers: Partial<Record<TemporalKind, Parse>> = {};
  private separators: { readonly group: string; readonly decimal: string } | undefined;

  constructor(
    private readonly options: Options,
    private readonly settings: Settings,
  ) {
    this.zone = timeZoneOption(options, settings);
    this.isLegacy = parserPolicy(settings) === "LEGACY";
    this.isUsLocale = /^en(-us)?$/i.test(options.locale ?? "en");
  }

  /** The parser gives undefined for text that does not fit. */
  parser(type: DataType): Parse {
    switch (type.kind) {
      case "string":
        return (text) => text;
      case "binary":
        return encodeUtf8;
      case "boolean":
        return (text) => (/^(true|false)$/i.test(text) ? text.length === 4 : undefined);
      case "byte":
      case "short":
      case "integer":
      case "long":
        return (text) => parseInteger(text, type);
      case "float":
        return parseJavaFloat;
      case "double":
        return parseJavaDouble;
      case "decimal":
        return (text) => {
          const number = this.exactNumber(text);
          return number && fitDecimal(number, type);
        };
      case "date":
      case "timestamp":
        return this.lenientParser(type.kind);
      case "time":
        return this.options.timeformat === undefined
          ? parseTime
          : timePatternParser(this.options.timeformat, this.settings);
      case "timestampNtz":
        return this.strictParser(type.kind);
      case "yearMonthInterval":
        return unlessDataError((text) => intervals.parseYearMonthInterval(text, type));
      case "dayTimeInterval":
        return unlessDataError((text) => intervals.parseDayTimeInterval(text, type));
      case "calendarInterval":
        return unlessDataError(intervals.parseCalendarInterval);
      case "null":
      case "array":
      case "map":
      case "struct":
      case "variant":
      case "geometry":
      case "geography":
        return () => undefined;
    }
  }

  /** For values other than NULL. */
  /** Whether no option or setting takes this kind of value away from ISO 8601. */
  writesIso(kind: TemporalKind): boolean {
    return !this.isLegacy && (this.pattern(kind) ?? PATTERNS[kind].written) === PATTERNS[kind].written;
  }

  formatter(type: DataType): (value: Value) => string {
    return this.presentFormatter(type) as (value: Value) => string;
  }

  /** A number with the locale's separators. Those between groups of digits may stand anywhere. */
  exactNumber(text: string): Decimal | undefined {
    if (this.isUsLocale) return parseDecimal(asciiDigits(text).replaceAll(",", ""));
    this.separators ??= separatorsOf(this.options.locale ?? "");
    const [whole, ...fraction] = text.split(this.separators.decimal);
    const digits = whole.replaceAll(this.separators.group, "");
    return /^-?\d*(E-?\d+)?$/.test(digits) ? parseDecimal([digits, ...fraction].join(".")) : undefined;
  }

  /** Whether text that does not fit the pattern is then tried as a cast would. */
  isLenient(kind: "date" | "timestamp"): boolean {
    return booleanOption(
      this.options,
      "enableDateTimeParsingFallback",
      this.isLegacy || this.pattern(kind) === undefined,
    );
  }

  isDate(text: string): boolean {
    if (this.pattern("date") === undefined && !/^([+-]\d{4,}|\d{4})-\d\d-\d\d$/.test(text)) return false;
    return this.strictParser("date")(text) !== undefined;
  }

  /** The kind of timestamp that inference takes the text for, if any. */
  timestampTypeOf(text: string): DataType | undefined {
    const prefersLocal = this.settings.timestampType.kind === "timestampNtz";
    if (prefersLocal && this.strictParser("timestampNtz")(text) !== undefined) return TIMESTAMP_NTZ;
    return this.strictParser("timestamp")(text) === undefined ? undefined : TIMESTAMP;
  }

  private pattern(kind: TemporalKind): string | undefined {
    const pattern = this.options[PATTERNS[kind].option] ?? (this.isLegacy ? LEGACY_PATTERNS[kind] : undefined);
    if (this.isUsLocale || !/MMM|LLL|QQQ|qqq|[EaG]/.test(pattern?.replace(/'[^']*'/g, "") ?? "")) return pattern;
    throw unsupported(`names of months and days in the locale ${this.options.locale}`);
  }

  private strictParser(kind: TemporalKind): Parse {
    this.strictParsers[kind] ??= unlessDataError(this.patternOrCast(kind));
    return this.strictParsers[kind];
  }

  private patternOrCast(kind: TemporalKind): Parse {
    const pattern = this.pattern(kind);
    if (pattern !== undefined)
      return patternParser(pattern, kind, this.settings, { zone: this.zone, refuseZone: kind === "timestampNtz" });
    if (kind === "date") return parseDate;
    return kind === "timestamp" ? (text) => parseTimestamp(text, this.zone) : (text) => parseTimestampNtz(text, false);
  }

  private lenientParser(kind: "date" | "timestamp"): Parse {
    const strict = this.strictParser(kind);
    if (!this.isLenient(kind)) return strict;
    return (text) => strict(text) ?? (kind === "date" ? parseDate : parseTimestamp)(text.replace("GMT", ""), this.zone);
  }

  private presentFormatter(type: DataType): (value: never) => string {
    switch (type.kind) {
      case "binary":
        return showText(type, this.settings);
      case "time": {
        if (this.options.timeformat === undefined) return formatTime;
        const format = patternFormatter(this.options.timeformat, "timestampNtz", this.settings);
        return (nanos: bigint) => format(nanos / 1000n);
      }
      case "date":
      case "timestamp":
      case "timestampNtz":
        return patternFormatter(this.pattern(type.kind) ?? PATTERNS[type.kind].written, type.kind, this.settings, {
          zone: this.zone,
        });
      default:
        return castText(type, this.zone, false);
    }
  }
}

function unlessDataError(parse: Parse): Parse {
  return (text) => {
    try {
      return parse(text);
    } catch (error) {
      if (isDataError(error)) return undefined;
      throw error;
    }
  };
}

function separatorsOf(locale: string): { group: string; decimal: string } {
  const isKnown =
    /^[a-z]{2,3}(-[a-z]{4})?(-[a-z]{2})?$/i.test(locale) && Intl.NumberFormat.supportedLocalesOf(locale).length > 0;
  if (!isKnown) throw unsupported(`the locale ${locale}`);
  const parts = new Intl.NumberFormat(locale).formatToParts(1234567.8);
  const part = (wanted: string) => parts.find(({ type }) => type === wanted)?.value ?? "";
  return { group: part("group"), decimal: part("decimal") };
}
