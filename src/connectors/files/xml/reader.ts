import { unsupported } from "../../../errors/query-error.js";
import { invalidDocument, Malformed } from "../../../functions/documents/malformed.js";
import { booleanOption, encodingOption } from "../../../functions/documents/options.js";
import * as records from "../../../functions/documents/records.js";
import { XmlInference } from "../../../functions/documents/xml/inference.js";
import { MalformedAttribute, XmlParser } from "../../../functions/documents/xml/parser.js";
import { MalformedField } from "../../../functions/documents/xml/scanner.js";
import type { Plan } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import { type Field, field, VARIANT } from "../../../types/data-type.js";
import type { Row } from "../../../types/value.js";
import type { FileContext } from "../context.js";
import type { FileReader, Lines, NullableLines, ReadRequest, StringReader } from "../format.js";
import { fileBytes, wholeFile } from "../lines/bytes.js";
import { loadCharset, RAW_UTF8 } from "../lines/charsets.js";
import { fileLines } from "../lines/reading.js";
import type { DataFile } from "../listing.js";
import { checkNotOnlyCorrupt, checkSingleVariant } from "../record-checks.js";
import { eachFile, rowScan, rowsOf } from "../row-scan.js";
import { lineSampler } from "../sampling.js";
import { inferFiles } from "./inference.js";
import { rowTagOption } from "./options.js";
import { fileRecords, type XmlRecord } from "./records.js";

const ROWS_IN_BATCH = 4096;

export class XmlReader implements FileReader {
  private readonly badRecords: records.BadRecords;
  private readonly variantColumn: string | undefined;
  /** Otherwise each line is a document, and its root is a row. */
  private readonly isMultiLine: boolean;

  constructor(
    private readonly options: Options,
    private readonly context: FileContext,
  ) {
    this.badRecords = records.badRecordsOption(options, context.settings);
    this.variantColumn = options.singlevariantcolumn;
    this.isMultiLine = booleanOption(options, "multiLine", true);
  }

  readonly strings: StringReader = {
    inferSchema: (lines) => this.inferLines(lines, []),
    parse: (lines, fields) => this.lineRows(lines, fields),
  };

  async inferSchema(files: readonly DataFile[]): Promise<readonly Field[] | undefined> {
    rowTagOption(this.options);
    if (this.variantColumn !== undefined) return [field(this.variantColumn, VARIANT)];
    if (files.length === 0) return undefined;
    const { options, context } = this;
    if (this.isMultiLine) return inferFiles(files, options, context);
    const read = ({ path }: DataFile) => this.lines(path);
    async function* lines(): Lines {
      const reading = { options, settings: context.settings, signal: context.run.signal, read };
      for await (const [part] of eachFile(files, reading)) yield part;
    }
    return this.inferLines(lines(), files);
  }

  checkSchema(fields: readonly Field[]): void {
    rowTagOption(this.options);
    records.checkCorruptColumn(fields, this.badRecords);
    checkSingleVariant(fields, this.variantColumn, this.badRecords);
  }

  async read(request: ReadRequest): Promise<Plan> {
    const fields = request.used.map((i) => request.fields[i]);
    checkNotOnlyCorrupt(fields, this.badRecords);
    return rowScan("XML files", request, {
      options: this.options,
      settings: this.context.settings,
      read: ({ path }) => (this.isMultiLine ? this.rows(path, fields) : this.lineRows(this.lines(path), fields)),
    });
  }

  /** As in Spark, the text of a bad record is that of its whole file. */
  private async *rows(path: string, fields: readonly Field[]): AsyncIterable<readonly Row[]> {
    const { badRecords, context } = this;
    const parser = new XmlParser(this.options, context.settings);
    const [content, settle] = [records.contentFields(fields, badRecords), records.recordSettler(fields, badRecords)];
    const keepsText = badRecords.mode === "PERMISSIVE" && content.length < fields.length;
    const isVariant = this.variantColumn !== undefined && content.length > 0;
    let text: string | undefined;
    const rows: Row[] = [];
    try {
      for await (const part of fileRecords(path, this.options, context)) {
        for (const record of part) {
          const parsed =
            record instanceof Malformed
              ? { rows: [], fault: record }
              : isVariant
                ? parser.variant(record)
                : parser.record(record, content);
          if (parsed.fault) this.checkFault(parsed.fault, record, path);
          if (parsed.fault && keepsText) text ??= RAW_UTF8.decode(await wholeFile(path, context.storage));
          for (const row of settle(parsed, text ?? path)) rows.push(row);
        }
        if (rows.length >= ROWS_IN_BATCH) yield rows.splice(0);
      }
    } catch (error) {
      // The rows before a failure come first, since a limit may need no more.
      yield rows;
      throw error;
    }
    yield rows;
  }

  /** Throws for the faults that the mode does not settle. */
  private checkFault(fault: Malformed, record: XmlRecord, path: string): void {
    if (fault instanceof MalformedAttribute) throw invalidDocument("XML row", `${fault.reason}.`);
    const later = record instanceof Malformed || record.fault === fault ? undefined : record.fault;
    const unsettled = fault instanceof MalformedField ? fault : later;
    if (unsettled && this.badRecords.mode !== "FAILFAST")
      throw unsupported(`reading past this broken XML in ${path}: ${unsettled.reason}`);
  }

  private async *lines(path: string): Lines {
    const { settings, storage } = this.context;
    const charset = await loadCharset(encodingOption(this.options, settings, "XmlOptions"));
    yield* fileLines(fileBytes(path, storage), charset, undefined);
  }

  private async inferLines(lines: NullableLines, files: readonly DataFile[]): Promise<readonly Field[]> {
    if (this.variantColumn !== undefined) return [field(this.variantColumn, VARIANT)];
    const inference = new XmlInference(this.options, this.context.settings);
    const isSampled = lineSampler(this.options, files);
    let line = 0;
    for await (const texts of lines) for (const text of texts) if (isSampled(line++)) inference.addText(text ?? "");
    return inference.fields;
  }

  private async *lineRows(lines: NullableLines, fields: readonly Field[]): AsyncIterable<readonly Row[]> {
    const parser = new XmlParser(this.options, this.context.settings);
    const content = records.contentFields(fields, this.badRecords);
    const settle = records.recordSettler(fields, this.badRecords);
    const isVariant = this.variantColumn !== undefined && content.length > 0;
    const parse = (text: string) => (isVariant ? parser.variant(text) : parser.record(text, content));
    for await (const texts of lines) yield* rowsOf(texts, (text) => settle(parse(text ?? ""), text));
  }
}
