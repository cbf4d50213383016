import { isUnexplained } from "../../errors/execution-errors.js";
import { unsupported } from "../../errors/query-error.js";
import { invalidDocument } from "../../functions/documents/malformed.js";
import { booleanOption, choiceOption } from "../../functions/documents/options.js";
import type { EngineScan, Plan, SqlText } from "../../plan/plan.js";
import type { Options } from "../../plan/relation-node.js";
import { type Field, LONG } from "../../types/data-type.js";
import { isEnabled } from "../../types/settings.js";
import type { FileContext } from "../context.js";
import { totalSize } from "../engine-paths.js";
import { failUnlessIgnored, ignoresFiles } from "../file-errors.js";
import type { FileReader, ReadRequest } from "../format.js";
import type { DataFile } from "../listing.js";
import { type Calendar, type Calendars, findMember, invalidStrings } from "./column-sql.js";
import { type Footer, readFooter, VERSION_KEY } from "./footer.js";
import { mergeSchemas, schemaOf } from "./inference.js";
import { type Group, groupQuery, groupSource, positionSql } from "./scan-sql.js";
import { type StoredStruct, storedSchema } from "./stored-type.js";

const REFUSED_CODECS = ["LZ4", "LZO"];

export class ParquetReader implements FileReader {
  constructor(
    private readonly options: Options,
    private readonly context: FileContext,
  ) {}

  async inferSchema(files: readonly DataFile[]): Promise<readonly Field[] | undefined> {
    const { settings } = this.context;
    const merges = booleanOption(this.options, "mergeSchema", isEnabled(settings, "spark.sql.parquet.mergeSchema"));
    const byPath = files.toSorted((a, b) => (a.path < b.path ? -1 : 1));
    const schemas = [];
    for (const file of merges ? byPath : byPath.slice(0, 1)) {
      const footer = await this.unlessIgnored(file, readFooter(file.path), "CANNOT_READ_FILE_FOOTER");
      if (footer) schemas.push(schemaOf(footer, settings));
    }
    const schema = schemas.length > 0 ? schemas.reduce((a, b) => mergeSchemas(a, b, settings)) : undefined;
    return schema?.kind === "struct" ? schema.fields : undefined;
  }

  async read(request: ReadRequest): Promise<Plan> {
    const { settings } = this.context;
    const columns = [...request.columns, request.fileIndex, ...(request.rowIndex ? [request.rowIndex] : [])];
    // The engine cannot pass over a file that turns out to be damaged, so then each is tried first.
    const groups = await this.groupsOf(request, ignoresFiles("ignoreCorruptFiles", this.options, settings));
    if (groups.length === 0) return { kind: "rows", columns, rows: [] };
    const diagnose = async () => void (await this.groupsOf(request, true));
    for (const group of groups) await this.checkVariants(group, request, diagnose);
    const scan: EngineScan = {
      description: "Parquet files",
      files: request.files.map(({ path }) => path),
      bytes: totalSize(request.files),
      lower: (text, wantsPosition) => ({
        from: `(${groups.map((group) => groupQuery(group, { ...request, wantsPosition }, settings, text)).join(" UNION ALL ")})`,
        columns: columns.map((_, i) => `p${i}`),
        position: wantsPosition ? positionSql(request) : undefined,
      }),
      diagnose,
    };
    return { kind: "scan", columns, scan };
  }

  private unlessIgnored<T>({ path }: DataFile, reading: Promise<T>, kind?: string): Promise<T | undefined> {
    return reading.catch((error) => void failUnlessIgnored(error, path, this.options, this.context.settings, kind));
  }

  private async groupsOf(request: ReadRequest, triesEach: boolean): Promise<Group[]> {
    const groups = new Map<string, Group>();
    for (const [index, file] of request.files.entries()) {
      const shape = file.size > 0 && (await this.unlessIgnored(file, this.shapeOf(file, request, triesEach)));
      if (!shape) continue;
      const key = JSON.stringify(shape);
      const group = groups.get(key) ?? { ...shape, files: [], indexes: [] };
      groups.set(key, group);
      group.files.push(file);
      group.indexes.push(index);
    }
    return [...groups.values()];
  }

  /** Undefined for a file with no rows. */
  private async shapeOf(file: DataFile, request: ReadRequest, tries: boolean) {
    const footer = await readFooter(file.path);
    if (footer.isEmpty) return undefined;
    const codec = REFUSED_CODECS.find((name) => footer.codecs.has(name));
    if (codec) throw unsupported(`Parquet files compressed with Hadoop's ${codec}`);
    const shape = { stored: storedSchema(footer, this.context.settings), calendars: this.calendars(footer) };
    if (tries) await this.tryReading({ ...shape, files: [file], indexes: [0] }, request);
    return shape;
  }

  private async tryReading(group: Group, request: ReadRequest): Promise<void> {
    const { executor, settings } = this.context;
    const rows = (text: SqlText) => groupQuery(group, request, settings, { ...text, raise: () => "NULL" });
    const query = (text: SqlText) => `SELECT max(hash(*COLUMNS(*))) & 1 FROM (${rows(text)})`;
    try {
      await executor.queryEngine(query, [LONG], { signal: request.signal });
    } catch (error) {
      if (!isUnexplained(error)) throw error;
      if (error.detail.includes("Invalid string encoding")) throw invalidStrings();
      throw invalidDocument("Parquet file", "its contents are damaged, or are not as its footer describes them.");
    }
  }

  private calendars({ notes }: Footer): Calendars {
    const version = notes.get(VERSION_KEY);
    const calendar = (kind: string, note: string, firstVersion: string): Calendar => {
      if (version !== undefined) return version < firstVersion || notes.has(note) ? "LEGACY" : "CORRECTED";
      const name = `${kind}rebasemode`;
      const mode = this.options[name] ?? this.context.settings.overrides[`spark.sql.parquet.${kind}RebaseModeInRead`];
      return choiceOption({ [name]: mode }, `${kind}RebaseMode`, ["CORRECTED", "LEGACY", "EXCEPTION"]);
    };
    return {
      datetime: calendar("datetime", "org.apache.spark.legacyDateTime", "3.0"),
      int96: calendar("int96", "org.apache.spark.legacyINT96", "3.1"),
    };
  }

  /** Where the file holds those of the used columns that it has. */
  private placesOf(stored: StoredStruct, { fields, used }: ReadRequest): number[] {
    return used.map((i) => findMember(stored, fields[i].name, this.context.settings)).filter((at) => at >= 0);
  }

  /** Refuses a column in which the engine would take variants that hold null for SQL NULLs. */
  private async checkVariants({ stored, files }: Group, request: ReadRequest, diagnose: () => Promise<void>) {
    for (const at of this.placesOf(stored, request)) {
      const column = stored.fields[at].stored;
      if (column.kind !== "variant" || column.absent === 0) continue;
      const query = (text: SqlText) =>
        `SELECT count(*) FILTER (s${at} IS NULL) FROM ${groupSource(stored, files, text)}`;
      const [[nulls]] = await this.context.executor
        .queryEngine(query, [LONG], { signal: request.signal })
        .catch((error) => diagnose().then(() => Promise.reject(error)));
      if (Number(nulls) === (column.absent ?? 0) * files.length) continue;
      throw unsupported("a Parquet variant column that holds both SQL NULLs and variant nulls");
    }
  }
}
