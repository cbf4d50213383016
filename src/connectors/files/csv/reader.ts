import { unsupported } from "../../../errors/query-error.js";
import type { Cells } from "../../../functions/documents/csv/cells.js";
import { type CsvDialect, csvDialect } from "../../../functions/documents/csv/dialect.js";
import { csvParser } from "../../../functions/documents/csv/parser.js";
import { invalidDocument } from "../../../functions/documents/malformed.js";
import { booleanOption, flagOption } from "../../../functions/documents/options.js";
import {
  type BadRecords,
  badRecordsOption,
  checkCorruptColumn,
  contentFields,
} from "../../../functions/documents/records.js";
import type { Plan } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import type { Field } from "../../../types/data-type.js";
import { isEnabled } from "../../../types/settings.js";
import type { Row } from "../../../types/value.js";
import { nameKey } from "../column-names.js";
import { rowRejecter } from "../comparisons.js";
import type { FileContext } from "../context.js";
import { EncodingWatch } from "../encoding-warnings.js";
import type { FileReader, ReadRequest, StringReader } from "../format.js";
import { fileBytes } from "../lines/bytes.js";
import type { Charset } from "../lines/charsets.js";
import { compressionOption } from "../lines/compression.js";
import { fileLines } from "../lines/reading.js";
import type { DataFile } from "../listing.js";
import { checkNotOnlyCorrupt, filteringSettler } from "../record-checks.js";
import { eachFile, rowScan, rowsOf } from "../row-scan.js";
import { engineScan } from "./engine-scan.js";
import { inferFields } from "./inference.js";
import type { CsvReading } from "./plain-files.js";
import { type CsvRecord, type CsvRecords, csvLineSeparator, lineRecords, multiLineRecords } from "./records.js";
import { encodingAdvice, warnOfMisreading } from "./warnings.js";

export class CsvReader implements FileReader {
  private readonly dialect: CsvDialect;
  private readonly badRecords: BadRecords;
  private readonly hasHeader: boolean;
  private readonly isMultiLine: boolean;
  private readonly separator: string | undefined;
  private readonly encodingWatch: EncodingWatch;

  constructor(
    private readonly options: Options,
    private readonly charset: Charset,
    private readonly context: FileContext,
  ) {
    if (options.singlevariantcolumn !== undefined) throw unsupported("reading CSV as variants");
    this.dialect = csvDialect(options, "read");
    this.badRecords = badRecordsOption(options, context.settings);
    this.hasHeader = flagOption(options, "header", false);
    this.isMultiLine = booleanOption(options, "multiLine", false);
    this.separator = csvLineSeparator(options);
    this.encodingWatch = new EncodingWatch(encodingAdvice, context);
    compressionOption(options);
  }

  readonly strings: StringReader = {
    inferSchema: (lines) => inferFields(numbered(lineRecords(lines, this.dialect)), [], this.reading, this.context),
    parse: (lines, fields) =>
      this.rows(() => lineRecords(lines, this.dialect), fields, fields, { dropsRepeatedHeaders: true }),
  };

  async inferSchema(files: readonly DataFile[]): Promise<readonly Field[] | undefined> {
    if (files.length === 0) return undefined;
    const { settings, run } = this.context;
    // The header comes from the file that Spark reads first.
    const ordered = this.isMultiLine ? files : files.toSorted((a, b) => b.size - a.size);
    const read = ({ path }: DataFile) => this.records(path);
    const parts = eachFile(ordered, { options: this.options, settings, signal: run.signal, read });
    const fields = await inferFields(parts, files, this.reading, this.context);
    await this.warn(ordered, fields);
    return fields;
  }

  checkSchema(fields: readonly Field[]): void {
    checkCorruptColumn(fields, this.badRecords);
  }

  async read(request: ReadRequest): Promise<Plan> {
    const { options, context, badRecords } = this;
    const used = request.used.map((i) => request.fields[i]);
    checkNotOnlyCorrupt(used, badRecords);
    await this.warn(request.files, request.fields);
    const rejects = rowRejecter(request.comparisons, request.columns);
    const read = ({ path }: DataFile) =>
      this.rows((places) => this.records(path, places), request.fields, used, { rejects });
    const scan = request.isLimited ? undefined : await engineScan(request, this.reading, badRecords, context);
    return scan ?? rowScan("CSV files", request, { options, settings: context.settings, read });
  }

  /** One file speaks for all, since those of a folder are made alike. */
  private async warn([file]: readonly DataFile[], fields: readonly Field[]): Promise<void> {
    const { charset, encodingWatch } = this;
    const reading = { ...this.reading, charset, encodingWatch, fields: contentFields(fields, this.badRecords) };
    if (file) await warnOfMisreading(file.path, reading, this.context);
  }

  private get reading(): CsvReading {
    const { options, dialect, hasHeader, isMultiLine } = this;
    return { options, dialect, hasHeader, isMultiLine };
  }

  private records(path: string, used?: readonly number[]): CsvRecords {
    const { charset, dialect, separator, encodingWatch } = this;
    const bytes = fileBytes(path, this.context.storage);
    if (this.isMultiLine) return multiLineRecords(bytes, charset, dialect, separator, used);
    const onNotUtf8 = encodingWatch.listener(path, this.options.encoding ?? this.options.charset);
    return lineRecords(fileLines(bytes, charset, separator, onNotUtf8), dialect, used);
  }

  private async *rows(
    source: (used?: readonly number[]) => CsvRecords,
    all: readonly Field[],
    used: readonly Field[],
    { dropsRepeatedHeaders = false, rejects = (_row: Row): boolean => false } = {},
  ): AsyncIterable<readonly Row[]> {
    const { options, badRecords } = this;
    const { settings } = this.context;
    const [stored, fields] = [contentFields(all, badRecords), contentFields(used, badRecords)];
    const prunesByDefault =
      !this.isMultiLine && isEnabled(settings, "spark.sql.csv.parser.columnPruning.enabled", true);
    // When Spark picks some of the columns it no longer sees how many a record has.
    const isPruned = fields.length < stored.length && flagOption(options, "columnPruning", prunesByDefault);
    const places = fields.map((member) => stored.indexOf(member));
    const parse = csvParser({ fields, places, width: isPruned ? undefined : stored.length }, options, settings);
    const settle = filteringSettler(used, badRecords, rejects);
    let header: CsvRecord | undefined;
    const parseRecord = (record: CsvRecord): readonly Row[] => {
      const { cells, text } = record;
      if (header || !this.hasHeader)
        return dropsRepeatedHeaders && text === header?.text ? [] : settle(parse(cells), text);
      header = record;
      this.checkHeader(isPruned ? places.map((place) => cells[place]) : cells, isPruned ? fields : stored);
      return [];
    };
    for await (const records of source(isPruned ? places : undefined)) yield* rowsOf(records, parseRecord);
  }

  private checkHeader(cells: Cells, fields: readonly Field[]): void {
    if (flagOption(this.options, "enforceSchema", true)) return;
    const key = (name: string | null) => nameKey(name ?? "", this.context.settings);
    if (cells.length === fields.length && fields.every(({ name }, i) => key(name) === key(cells[i]))) return;
    const reason = `its header (${cells.join(", ")}) is not the schema's (${fields.map(({ name }) => name).join(", ")}).`;
    throw invalidDocument("CSV", reason);
  }
}

async function* numbered(records: CsvRecords): AsyncIterable<[CsvRecord[], number]> {
  for await (const part of records) yield [part, 0];
}
