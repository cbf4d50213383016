// How some files spell their dates and timestamps. DuckDB reads ISO 8601 with no offset by itself. Any other spelling is
// read as text, and converted by the function that Spark would use.
import { createBinder } from "../../../evaluator/binder.js";
import { timeZoneOption } from "../../../functions/documents/options.js";
import { literal } from "../../../functions/literal.js";
import { type Column, type Expression, newColumn } from "../../../plan/expression.js";
import type { Plan } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import { type DataType, STRING, TIMESTAMP_NTZ } from "../../../types/data-type.js";
import { parserPolicy } from "../../../types/datetime/patterns.js";
import type { Settings } from "../../../types/settings.js";
import { formatPattern, ISO_DATE, ISO_OFFSET, ISO_TIMESTAMP } from "./time-patterns.js";

const FORMAT_OPTIONS: Partial<Record<DataType["kind"], string>> = {
  date: "dateformat",
  timestamp: "timestampformat",
  timestampNtz: "timestampntzformat",
};

export const TIME_OPTIONS = Object.values(FORMAT_OPTIONS);

export class TimeSpelling {
  private readonly settings: Settings;
  private readonly isUtc: boolean;
  private readonly hasOffsets: boolean;
  /** The LEGACY parser takes over formats and offsets, and reads `.5` there as five milliseconds. */
  private readonly isLegacy: boolean;

  /** `sample` is the start of a file. */
  constructor(
    private readonly options: Options,
    settings: Settings,
    sample: string,
  ) {
    this.settings = { ...settings, timeZone: timeZoneOption(options, settings), ansi: false };
    this.isUtc = this.settings.timeZone === "UTC";
    this.isLegacy = parserPolicy(settings) === "LEGACY";
    this.hasOffsets = (this.isUtc ? /:\d\d:\d\d(\.\d+)?[+-]\d\d/ : /:\d\d:\d\d(\.\d+)?(Z|[+-]\d\d)/).test(sample);
  }

  /** Equal for spellings with the same patterns. */
  get key(): string {
    return JSON.stringify([
      this.isUtc,
      this.hasOffsets,
      this.isLegacy,
      ...TIME_OPTIONS.map((name) => this.options[name]),
    ]);
  }

  /** What a value must look like; undefined for a format that has no plain form. */
  pattern(type: DataType): string | undefined {
    const format = this.formatOf(type);
    if (format !== undefined) return this.isLegacy ? undefined : formatPattern(format, type.kind);
    if (type.kind !== "timestamp" || this.isLegacy) return type.kind === "date" ? ISO_DATE : ISO_TIMESTAMP;
    return `${ISO_TIMESTAMP}(?:${this.hasOffsets ? ISO_OFFSET : this.isUtc ? "Z" : "[]"}|)`;
  }

  /** The type in which DuckDB reads a column. */
  scannedType(type: DataType): DataType {
    if (this.formatOf(type) !== undefined) return STRING;
    if (type.kind !== "timestamp") return type;
    return this.hasOffsets ? STRING : this.isUtc ? type : TIMESTAMP_NTZ;
  }

  /** A plan for `columns`, given one for them in their scanned types. */
  converted(columns: readonly Column[], scanOf: (scanned: readonly Column[]) => Plan): Plan {
    const scanned = columns.map((column) => {
      const type = this.scannedType(column.type);
      return type === column.type ? column : newColumn(column.display, type, true);
    });
    const definitions = columns.flatMap((column, i) =>
      column === scanned[i] ? [] : [{ column, expression: this.conversion(scanned[i], column.type) }],
    );
    const input = scanOf(scanned);
    return definitions.length > 0 ? { kind: "compute", definitions, input } : input;
  }

  private conversion(value: Column, type: DataType): Expression {
    const binder = createBinder(this.settings);
    const format = this.formatOf(type);
    if (format === undefined) return binder.cast(value, type);
    const parser = type.kind === "timestamp" ? "to_timestamp_ltz" : "to_timestamp_ntz";
    return binder.cast(binder.call(parser, value, literal(format, STRING)), type);
  }

  private formatOf({ kind }: DataType): string | undefined {
    const name = FORMAT_OPTIONS[kind];
    return name && this.options[name];
  }
}
