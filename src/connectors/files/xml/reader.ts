import { invalidDocument, Malformed } from "../../../functions/documents/malformed.js";
import { booleanOption, encodingOption } from "../../../functions/documents/options.js";
import * as records from "../../../functions/documents/records.js";
import { XmlInference } from "../../../functions/documents/xml/inference.js";
import { XmlNaming } from "../../../functions/documents/xml/options.js";
import { MalformedAttribute, XmlParser } from "../../../functions/documents/xml/parser.js";
import type { Plan } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import { type Field, field, VARIANT } from "../../../types/data-type.js";
import { letOthersIn } from "../../../types/turns.js";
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
import { warnOfFile } from "../warnings.js";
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
    const rowTag = rowTagOption(this.options);
    if (this.variantColumn !== undefined) return [field(this.variantColumn, VARIANT)];
    if (files.length === 0) return undefined;
    const reading = { options: this.options, settings: this.context.settings, signal: this.context.run.signal };
    if (!this.isMultiLine) {
      const parts = eachFile(files, { ...reading, read: ({ path }) => this.lines(path) });
      const lines = async function* (): Lines {
        for await (const [part] of parts) yield part;
      };
      return this.inferLines(lines(), files);
    }
    const inference = new XmlInference(this.options, this.context.settings);
    const isSampled = lineSampler(this.options, files);
    let count = 0;
    const read = ({ path }: DataFile) => upToFault(this.records(path));
    for await (const [part, index] of eachFile(files, { ...reading, read })) {
      for (const record of part) {
        if (!isSampled(count++)) continue;
        if (record instanceof Malformed) inference.addBadRecord(files[index].path, record);
        else inference.add(record);
      }
      await letOthersIn();
    }
    if (count === 0 && files[0].size > 0)
      warnOfFile(files[0].path, `it has no element named ${rowTag}`, "Set rowTag to the name of a row", this.context);
    return inference.fields;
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
      for await (const part of this.records(path)) {
        for (const record of part) {
          const parsed =
            record instanceof Malformed
              ? { rows: [], fault: record }
              : isVariant
                ? parser.variant(record)
                : parser.record(record, content);
          if (parsed.fault instanceof MalformedAttribute) throw invalidDocument("XML row", `${parsed.fault.reason}.`);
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

  private async *records(path: string): AsyncIterable<readonly XmlRecord[]> {
    const [rowTag, naming] = [rowTagOption(this.options), new XmlNaming(this.options)];
    for await (const part of fileRecords(
      fileBytes(path, this.context.storage),
      (name) => naming.fieldName(name) === rowTag,
    )) {
      const last = part.at(-1);
      if (last instanceof Malformed && this.badRecords.mode !== "FAILFAST")
        warnOfFile(path, `${last.reason}, and no rows are read after that`, "Mend the file's syntax", this.context);
      yield part;
    }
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

/** Spark's inference leaves a file at its first fault, even one that reading goes on after. */
async function* upToFault(parts: AsyncIterable<readonly XmlRecord[]>): AsyncIterable<readonly XmlRecord[]> {
  for await (const part of parts) {
    const faulted = part.map((record) => (record instanceof Malformed ? record : (record.fault ?? record)));
    const at = faulted.findIndex((record) => record instanceof Malformed);
    yield at < 0 ? faulted : faulted.slice(0, at + 1);
    if (at >= 0) return;
  }
}
