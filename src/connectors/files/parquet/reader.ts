import { isInvalidUtf8, isUnexplained } from "../../../errors/execution-errors.js";
import { unsupported } from "../../../errors/query-error.js";
import { booleanOption } from "../../../functions/documents/options.js";
import type { EngineScan, Plan, SqlText } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import { holdsStrings } from "../../../types/byte-form.js";
import { type Field, isNested, LONG } from "../../../types/data-type.js";
import { isEnabled } from "../../../types/settings.js";
import type { FileContext } from "../context.js";
import { localFiles, totalSize } from "../engine-paths.js";
import { failUnlessIgnored, ignoresFiles } from "../file-errors.js";
import type { FileReader, ReadRequest } from "../format.js";
import type { DataFile } from "../listing.js";
import { rowScan } from "../row-scan.js";
import { calendarsOf } from "./calendars.js";
import { findMember, requireUniqueMembers } from "./conversions.js";
import { needsOwnReader } from "./engine-limits.js";
import { damaged, readFooter } from "./footer.js";
import { mergeSchemas, schemaOf } from "./inference.js";
import { fileRows } from "./row-reader.js";
import { type Group, groupQuery, positionSql } from "./scan-sql.js";
import { storedSchema } from "./stored-type.js";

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
      const footer = await this.unlessIgnored(
        file,
        readFooter(file.path, this.context.storage),
        "CANNOT_READ_FILE_FOOTER",
      );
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
    if (groups.some((group) => group.needsOwnReader)) return this.ownScan(request);
    const scan: EngineScan = {
      description: "Parquet files",
      files: request.files.map(({ path }) => path),
      bytes: totalSize(request.files),
      rows: groups.reduce((total, { rows }) => total + rows, 0),
      lower: (text, wantsPosition) => ({
        from: `(${groups.map((group) => groupQuery(group, { ...request, wantsPosition }, settings, text)).join(" UNION ALL ")})`,
        columns: columns.map((_, i) => `p${i}`),
        position: wantsPosition ? positionSql(request) : undefined,
      }),
      diagnose,
      ownScan: request.columns.some(({ type }) => holdsStrings(type)) ? () => this.ownScan(request) : undefined,
    };
    return { kind: "scan", columns, scan };
  }

  private unlessIgnored<T>({ path }: DataFile, reading: Promise<T>, kind?: string): Promise<T | undefined> {
    return reading.catch((error) => void failUnlessIgnored(error, path, this.options, this.context.settings, kind));
  }

  private async groupsOf(request: ReadRequest, triesEach: boolean): Promise<Group[]> {
    const groups = new Map<string, Group>();
    for (const [index, file] of request.files.entries()) {
      const found = file.size > 0 && (await this.unlessIgnored(file, this.shapeOf(file, request, triesEach)));
      if (!found) continue;
      const { shape, rows } = found;
      const key = JSON.stringify(shape);
      const group = groups.get(key) ?? { ...shape, source: file.path, files: [], indexes: [], rows: 0 };
      groups.set(key, group);
      group.files.push(...(shape.needsOwnReader ? [file] : await localFiles([file], this.context)));
      group.indexes.push(index);
      group.rows += rows;
    }
    return [...groups.values()];
  }

  /** Undefined for a file with no rows. */
  private async shapeOf(file: DataFile, request: ReadRequest, tries: boolean) {
    const footer = await readFooter(file.path, this.context.storage);
    if (footer.rows === 0) return undefined;
    if (footer.codecs.has("LZO")) throw unsupported("Parquet files compressed with LZO");
    const { settings } = this.context;
    const calendars = calendarsOf(footer, this.options, settings);
    const stored = storedSchema(footer, settings);
    for (const { name, type } of request.used.map((i) => request.fields[i]).filter(({ type }) => isNested(type)))
      requireUniqueMembers(stored.fields[findMember(stored, name, settings)]?.stored, type, settings);
    const shape = { stored, calendars, needsOwnReader: needsOwnReader(footer, stored, request, settings) };
    if (tries && !shape.needsOwnReader) {
      const files = await localFiles([file], this.context);
      await this.tryReading({ ...shape, source: file.path, files, indexes: [0], rows: footer.rows }, request);
    }
    return { shape, rows: footer.rows };
  }

  private async tryReading(group: Group, request: ReadRequest): Promise<void> {
    const { executor, settings } = this.context;
    const rows = (text: SqlText) => groupQuery(group, request, settings, { ...text, raise: () => "NULL" });
    const query = (text: SqlText) => `SELECT max(hash(*COLUMNS(*))) & 1 FROM (${rows(text)})`;
    try {
      await executor.queryEngine(query, [LONG], { signal: request.signal });
    } catch (error) {
      if (!isInvalidUtf8(error)) throw isUnexplained(error) ? damaged() : error;
    }
  }

  /** A scan by our own reader, which is slower than DuckDB's but reads what that cannot. */
  private ownScan(request: ReadRequest): Plan {
    const { options } = this;
    const { settings, storage } = this.context;
    const { used, rowIndex } = request;
    const fields = used.map((i) => request.fields[i]);
    const shapeOf = (file: DataFile) => this.shapeOf(file, request, false);
    async function* read(file: DataFile) {
      const shape = (await shapeOf(file))?.shape;
      if (shape)
        yield* fileRows(shape.stored, fields, rowIndex !== undefined, {
          file,
          storage,
          settings,
          calendars: shape.calendars,
        });
    }
    const columns = [...request.columns, ...(rowIndex ? [rowIndex] : [])];
    return rowScan("Parquet files", { ...request, columns }, { options, settings, read });
  }
}
