import { unsupported } from "../../../errors/query-error.js";
import { JsonInference } from "../../../functions/documents/json/inference.js";
import { JsonParser, type JsonSource } from "../../../functions/documents/json/parser.js";
import { Malformed } from "../../../functions/documents/malformed.js";
import { booleanOption, encodingOption, invalidOption } from "../../../functions/documents/options.js";
import { badRecordsOption, checkCorruptColumn, contentFields } from "../../../functions/documents/records.js";
import type { Plan } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import { containsType, type Field, field, structType, VARIANT } from "../../../types/data-type.js";
import { inTurns, letOthersIn } from "../../../types/turns.js";
import { encodeUtf8, isValidUtf8 } from "../../../types/utf8.js";
import type { Row } from "../../../types/value.js";
import { rowRejecter } from "../comparisons.js";
import type { FileContext } from "../context.js";
import { EncodingWatch, wideEncoding } from "../encoding-warnings.js";
import type { FileReader, Lines, NullableLines, ReadRequest, StringReader } from "../format.js";
import { fileBytes, wholeFile } from "../lines/bytes.js";
import { loadCharset, RAW_UTF8, UTF8 } from "../lines/charsets.js";
import { fileLines, lineSeparatorOption } from "../lines/reading.js";
import type { DataFile } from "../listing.js";
import { checkNotOnlyCorrupt, checkSingleVariant, filteringSettler } from "../record-checks.js";
import { eachFile, rowScan, rowsOf } from "../row-scan.js";
import { lineSampler } from "../sampling.js";
import { engineScan, fitsAllLines } from "./engine-scan.js";
import { encodingAdvice, warnOfMisreading } from "./warnings.js";

const NOT_TEXT = new Malformed("it is not UTF-8 text");
/** A record of this many characters takes about a turn to parse, and may hold many rows. */
const LONG_RECORD = 1 << 20;
const ROWS_IN_BATCH = 8192;

function isText(record: string | null): record is string {
  return record !== null && isValidUtf8(record);
}

export class JsonReader implements FileReader {
  private readonly encoding: string | undefined;
  private readonly isMultiLine: boolean;
  private readonly encodingWatch: EncodingWatch;

  constructor(
    private readonly options: Options,
    private readonly context: FileContext,
  ) {
    this.encoding = encodingOption(options, context.settings, "JSONOptionsInRead");
    this.encodingWatch = new EncodingWatch((name, bytes) => encodingAdvice(name, bytes, this.isMultiLine), context);
    this.isMultiLine = booleanOption(options, "multiLine", false);
    if (this.isMultiLine || this.encoding === undefined || this.encoding === "utf-8") return;
    if (/^utf-(16|32)$/.test(this.encoding) || options.linesep === undefined) {
      throw invalidOption(
        "encoding",
        this.encoding,
        "UTF-8, unless multiLine is true or it has a byte order and lineSep is given",
      );
    }
  }

  readonly strings: StringReader = {
    inferSchema: (lines) => this.infer(lines, []),
    parse: (lines, fields) => this.rows(lines, fields, { arraysAreRows: true }),
  };

  async inferSchema(files: readonly DataFile[]): Promise<readonly Field[] | undefined> {
    if (files.length === 0) return undefined;
    const { settings, run } = this.context;
    const parts = eachFile(files, {
      options: this.options,
      settings,
      signal: run.signal,
      read: ({ path }) => this.records(path),
    });
    async function* lines(): Lines {
      for await (const [part] of parts) yield part;
    }
    await this.warn(files);
    return this.infer(lines(), this.isMultiLine ? [] : files);
  }

  checkSchema(fields: readonly Field[]): void {
    const badRecords = badRecordsOption(this.options, this.context.settings);
    checkCorruptColumn(fields, badRecords);
    checkSingleVariant(fields, this.options.singlevariantcolumn, badRecords);
  }

  async read(request: ReadRequest): Promise<Plan> {
    const { options, context } = this;
    const fields = request.used.map((i) => request.fields[i]);
    checkNotOnlyCorrupt(fields, badRecordsOption(options, context.settings));
    if (containsType(structType(fields), (type) => type.kind === "map" && type.key.kind !== "string"))
      throw unsupported("reading JSON objects as maps whose keys are not strings");
    await this.warn(request.files);
    const scan = request.isLimited ? undefined : await engineScan(request, options, context);
    if (scan) return scan;
    const source = { arraysAreRows: true, keepsSpelling: this.encoding === undefined };
    const rejects = rowRejecter(request.comparisons, request.columns);
    return rowScan("JSON files", request, {
      options,
      settings: context.settings,
      read: ({ path }, signal) => this.rows(this.records(path), fields, source, rejects, signal),
    });
  }

  private async infer(records: NullableLines, files: readonly DataFile[]): Promise<readonly Field[]> {
    if (this.options.singlevariantcolumn !== undefined) return [field(this.options.singlevariantcolumn, VARIANT)];
    const isSampled = lineSampler(this.options, files);
    let line = 0;
    const inference = new JsonInference(this.options, this.context.settings);
    for await (const texts of records) {
      const isFirst = line === 0;
      for (const text of texts) {
        if (!isSampled(line++)) continue;
        if (!isText(text)) inference.addBadRecord(text ?? "", NOT_TEXT.reason);
        else if (text.length > LONG_RECORD) await inTurns(inference.addRecord(text), this.context.run.signal);
        else for (const _ of inference.addRecord(text));
      }
      if (isFirst && line > 0 && (await fitsAllLines(files, inference.fields, this.options, this.context))) break;
    }
    return inference.fields;
  }

  private async *rows(
    records: NullableLines,
    fields: readonly Field[],
    source: JsonSource,
    rejects = (_row: Row) => false,
    signal?: AbortSignal,
  ): AsyncIterable<readonly Row[]> {
    const { settings } = this.context;
    const badRecords = badRecordsOption(this.options, settings);
    const [parser, content] = [new JsonParser(this.options, settings, source), contentFields(fields, badRecords)];
    const parse = parser.records(content);
    const settle = filteringSettler(fields, badRecords, rejects);
    for await (const texts of records) {
      const [only] = texts;
      if (texts.length === 1 && (only?.length ?? 0) > LONG_RECORD && isText(only)) {
        const rows = settle(await inTurns(parser.longRecords(content, only), signal), only);
        for (let start = 0; start < rows.length; start += ROWS_IN_BATCH) {
          await letOthersIn();
          yield rows.slice(start, start + ROWS_IN_BATCH);
        }
        continue;
      }
      yield* rowsOf(texts, (text) => settle(isText(text) ? parse(text) : { rows: [], fault: NOT_TEXT }, text));
    }
  }

  /** The text of each record: a line, or with multiLine the whole file. */
  private async *records(path: string): Lines {
    const { encoding, encodingWatch } = this;
    const named = await loadCharset(encoding);
    // A record that is not UTF-8 is a bad one, whose text keeps its bytes.
    const charset = named === UTF8 ? RAW_UTF8 : named;
    if (this.isMultiLine) {
      const bytes = await wholeFile(path, this.context.storage);
      const text = charset.decode(bytes);
      if (encoding === undefined && !isMarked(text) && !isValidUtf8(text)) encodingWatch.notUtf8(path, bytes);
      yield [encoding === undefined ? await asMarked(text) : text];
      return;
    }
    const onNotUtf8 = encodingWatch.listener(path, encoding);
    const source = fileBytes(path, this.context.storage);
    for await (const lines of fileLines(source, charset, lineSeparatorOption(this.options), onNotUtf8)) {
      yield encoding === undefined && lines.some(isMarked) ? await Promise.all(lines.map(asMarked)) : lines;
    }
  }

  /** One file speaks for all, since those of a folder are made alike. */
  private async warn([{ path }]: readonly DataFile[]): Promise<void> {
    const { options, encoding, isMultiLine, encodingWatch } = this;
    await warnOfMisreading(path, { options, encoding, isMultiLine, encodingWatch }, this.context);
  }
}

/** With no encoding given, Spark tells it by the start of each record. */
function isMarked(text: string): boolean {
  return /^(\ufeff|\udcff\udcfe|\udcfe\udcff|.?\0)/s.test(text);
}

async function asMarked(text: string): Promise<string> {
  if (!isMarked(text)) return text;
  if (text[0] === "\ufeff") return text.slice(1);
  const bytes = encodeUtf8(text);
  const wide = bytes.length > 1 && wideEncoding(bytes);
  return wide ? (await loadCharset(wide)).decode(bytes).replace(/^\ufeff/, "") : text;
}
