import { isDataError, UNCLASSIFIED, unsupported, upgradeError } from "../../errors/query-error.js";
import type { Settings } from "../settings.js";
import { compileLenientParser, compileLenientPrinter } from "./legacy/lenient.js";
import { invalidPattern, legacyPieces, refusedInLegacy, validPieces } from "./legacy/pieces.js";
import { laterInstant } from "./legacy/scanning.js";
import { splitMicros } from "./micros.js";
import { exactDate, exactLong } from "./overflow.js";
import { compilePrinter } from "./pattern/printing.js";
import { resolveFields } from "./pattern/resolving.js";
import { compileScanner } from "./pattern/scanning.js";
import { type Token, tokenize } from "./pattern/tokens.js";
import { instantOf, offsetOf, UTC, type Zone, zoneOf } from "./zones.js";

export const PARSER_POLICY = "spark.sql.legacy.timeParserPolicy";

export type TemporalKind = "date" | "timestamp" | "timestampNtz";

export interface PatternOptions {
  /** The zone of zoned timestamps. By default the session's. */
  readonly zone?: string;
  /** Whether text for a timestamp without zone is malformed if it has one. By default the zone is dropped. */
  readonly refuseZone?: boolean;
}

/** Compiles one of Java's patterns, such as `yyyy-MM-dd HH:mm`, to a function that prints values of one kind. */
export function patternFormatter(
  pattern: string,
  kind: TemporalKind,
  settings: Settings,
  options: PatternOptions = {},
): (value: number | bigint) => string {
  const zone = kind === "timestamp" ? zoneOf(options.zone ?? settings.timeZone) : undefined;
  const print =
    kind !== "timestampNtz" && parserPolicy(settings) === "LEGACY"
      ? compileLenientPrinter(lenientPieces(pattern, kind), zone ?? UTC)
      : compilePrinter(patternTokens(pattern, kind, false), { hasTime: kind !== "date", zone });
  return (value) => {
    if (typeof value === "number") return print({ days: value, micros: 0 }, 0);
    const offset = zone ? offsetOf(value, zone) : 0;
    return print(splitMicros(value, offset), offset);
  };
}

/** Compiles a pattern to a function that reads values of one kind, and gives undefined for text that does not fit. */
export function patternParser(
  pattern: string,
  kind: "date",
  settings: Settings,
  options?: PatternOptions,
): Parser<number>;
export function patternParser(
  pattern: string,
  kind: "timestamp" | "timestampNtz",
  settings: Settings,
  options?: PatternOptions,
): Parser<bigint>;
export function patternParser(
  pattern: string,
  kind: TemporalKind,
  settings: Settings,
  options?: PatternOptions,
): Parser<number | bigint>;
export function patternParser(
  pattern: string,
  kind: TemporalKind,
  settings: Settings,
  options: PatternOptions = {},
): Parser<number | bigint> {
  const policy = parserPolicy(settings);
  const zone = zoneOf(options.zone ?? settings.timeZone);
  if (kind !== "timestampNtz" && policy === "LEGACY") return lenientParser(pattern, kind, zone);
  const scan = compileScanner(patternTokens(pattern, kind, true));
  const older = kind !== "timestampNtz" && policy === "EXCEPTION" ? lenientParser(pattern, kind, zone) : undefined;
  return (text) => {
    const fields = scan(text);
    const read = fields && resolveFields(fields);
    if (!read && older?.(text) !== undefined) throw unsupported(`text that only the LEGACY ${PARSER_POLICY} reads`);
    if (!read || (read.zone && options.refuseZone)) return undefined;
    if (kind === "date") return exactDate(read.days);
    return exactLong(instantOf(read.days, read.micros, kind === "timestamp" ? (read.zone ?? zone) : UTC));
  };
}

type Parser<T> = (text: string) => T | undefined;

export function parserPolicy(settings: Settings): string {
  return settings.overrides[PARSER_POLICY] ?? "CORRECTED";
}

/** Spark takes a date through the zone of its JVM, which shows only where the pattern has a zone. */
function lenientPieces(pattern: string, kind: TemporalKind) {
  const pieces = validPieces(pattern);
  const hasZone = pieces.some((piece) => typeof piece !== "string" && "zZX".includes(piece.letter));
  if (kind === "date" && hasZone) throw refusedInLegacy("the zone of a date");
  return pieces;
}

function lenientParser(pattern: string, kind: TemporalKind, zone: Zone): Parser<number | bigint> {
  const parse = compileLenientParser(lenientPieces(pattern, kind));
  return (text) => {
    const read = parse(text);
    return read && (kind === "date" ? exactDate(read.days) : exactLong(laterInstant(read, read.zone ?? zone)));
  };
}

/** Spark reports a bad pattern differently where its versions before 3.0 took it. */
function patternTokens(pattern: string, kind: TemporalKind, forParsing: boolean): Token[] {
  try {
    return tokenize(pattern, forParsing);
  } catch (error) {
    if (!isDataError(error)) throw error;
    const invalid = invalidPattern(pattern, error.detail);
    const isLegacy = legacyPieces(pattern) !== undefined;
    if (kind === "timestampNtz" || (!isLegacy && error.condition === UNCLASSIFIED)) throw invalid;
    if (!isLegacy) throw error;
    throw upgradeError("INCONSISTENT_BEHAVIOR_CROSS_VERSION.DATETIME_PATTERN_RECOGNITION", invalid.detail, {
      ...invalid.parameters,
      config: `"${PARSER_POLICY}"`,
    });
  }
}
