import type { CsvDialect } from "../../../functions/documents/csv/dialect.js";
import type { Options } from "../../../plan/relation-node.js";
import { type DataType, STRING } from "../../../types/data-type.js";
import { typeName } from "../../../types/type-names.js";
import type { FileContext } from "../context.js";
import { withoutUtf8Mark } from "../lines/reading.js";
import type { DataFile } from "../listing.js";
import { allMatch, firstLine, isWorthChecking, type LineCheck, proveLaterLines } from "../plain/proof.js";
import { TimeSpelling } from "../plain/times.js";
import { sampleOf } from "../warnings.js";
import { type CellSpelling, linePattern } from "./plain-lines.js";

export interface CsvReading {
  readonly options: Options;
  readonly dialect: CsvDialect;
  readonly hasHeader: boolean;
  readonly isMultiLine: boolean;
}

export interface PlainFiles extends CellSpelling {
  readonly ending: string;
  readonly records: number;
  readonly startAlike: boolean;
  /** Whether quotes may hold line feeds, so that a record can be found only by reading all before it. */
  readonly spansLines: boolean;
}

const MOST_COLUMNS = 1000;
const KNOWN_OPTIONS = "header inferschema sep delimiter quote escape nullvalue multiline".split(" ");

/**
 * Checks that every line is well formed, with a cell of each type, and spelt in a way that DuckDB and Spark read alike.
 * Undefined if not, or if the files are too small for the check to pay.
 */
export async function plainFiles(
  files: readonly DataFile[],
  types: readonly DataType[],
  reading: CsvReading,
  context: FileContext,
): Promise<PlainFiles | undefined> {
  const { settings, run } = context;
  const { options, dialect, hasHeader } = reading;
  const isWorthIt = isWorthChecking(files, options, KNOWN_OPTIONS, run) && isUsual(dialect);
  if (!isWorthIt || types.length === 0 || types.length > MOST_COLUMNS) return undefined;
  const sample = (await sampleOf(files[0].path, context)).toString("latin1");
  const hasEscapes =
    dialect.escape === "\\" && sample.includes(dialect.escape + dialect.quote) && !dialect.nullValue.includes("\\");
  const spelling = { times: new TimeSpelling(options, settings, sample), hasEscapes };
  const firstLines = new Set<string>();
  for (const { path } of files) firstLines.add(firstLine(withoutUtf8Mark(await sampleOf(path, context))));
  const ending = [...firstLines][0].endsWith("\r\n") ? "\r\n" : "\n";
  const [strings, line] = [types.map(() => STRING), types].map((cells) =>
    linePattern(cells, dialect, ending, spelling),
  );
  if (!strings || !line) return undefined;
  if (!allMatch(firstLines, hasHeader ? strings : line)) return undefined;

  // Cells of any type are plain strings too.
  const typed = types.flatMap((type, i) => (type.kind === "string" ? [] : [`${i} ${typeName(type)}`]));
  const claims = [JSON.stringify([strings, dialect.nullValue, spelling.times.key]), ...typed];
  // Both readers skip an empty line, unless it could be a lone NULL.
  const orEmpty = (record: string) => (types.length > 1 ? `${record}|${ending}` : record);
  const proven = async (check: LineCheck): Promise<PlainFiles | undefined> => {
    const later = await proveLaterLines(files, check, context);
    if (later === undefined) return undefined;
    const records = later + (hasHeader ? 0 : files.length);
    return { ...spelling, ending, records, startAlike: firstLines.size === 1, spansLines: check.spansLines === true };
  };
  const inLines = await proven({ pattern: orEmpty(line), ending, claims });
  const record = !inLines && reading.isMultiLine && linePattern(types, dialect, ending, spelling, true);
  if (!record) return inLines;
  return proven({ pattern: orEmpty(record), ending, claims: [`spanning ${claims[0]}`, ...typed], spansLines: true });
}

function isUsual({ delimiter, quote, escape: escapeCharacter, nullValue }: CsvDialect): boolean {
  return (
    /^[,;|\t]$/.test(delimiter) &&
    /^["'][\\"']$/.test(quote + escapeCharacter) &&
    /^(?!\d|true$|false$)[\w\\/]*$/i.test(nullValue)
  );
}
