import { isInvalidUtf8, isUnexplained } from "../../../errors/execution-errors.js";
import { unsupported } from "../../../errors/query-error.js";
import { booleanOption } from "../../../functions/documents/options.js";
import type { Column } from "../../../plan/expression.js";
import type { EngineScan, Plan, RowSource, SqlText } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import { lifetime, mapConcurrently } from "../../../storage/concurrency.js";
import { holdsStrings } from "../../../types/byte-form.js";
import { type Field, isNested, LONG } from "../../../types/data-type.js";
import { isEnabled } from "../../../types/settings.js";
import type { FileContext } from "../context.js";
import { totalSize } from "../engine-paths.js";
import { failUnlessIgnored, ignoresFiles } from "../file-errors.js";
import type { FileReader, ReadRequest } from "../format.js";
import type { DataFile } from "../listing.js";
import { mergeSchemas } from "../merge-schemas.js";
import { rowScan } from "../row-scan.js";
import { calendarsOf } from "./calendars.js";
import { findMember, requireUniqueMembers } from "./conversions.js";
import { needsOwnReader } from "./engine-limits.js";
import { damaged, type Footer, readFooter } from "./footer.js";
import { schemaOf } from "./inference.js";
import { neededRanges, rowGroupsOf } from "./remote-ranges.js";
import { fileRows } from "./row-reader.js";
import { type Group, type GroupRequest, groupQuery, positionSql, type Shape, wantedOf } from "./scan-sql.js";
import { type StoredStruct, storedSchema } from "./stored-type.js";

export class ParquetReader implements FileReader {
  constructor(
    private readonly options: Options,
    private readonly context: FileContext,
    /** Lets a table format say what each stored column is called now. */
    private readonly renamed = (stored: StoredStruct) => stored,
  ) {}

  async inferSchema(files: readonly DataFile[]): Promise<readonly Field[] | undefined> {
    const { settings } = this.context;
    const merges = booleanOption(this.options, "mergeSchema", isEnabled(settings, "spark.sql.parquet.mergeSchema"));
    const byPath = files.toSorted((a, b) => (a.path < b.path ? -1 : 1));
    const footers = await mapConcurrently(merges ? byPath : byPath.slice(0, 1), (file) =>
      this.unlessIgnored(file, readFooter(file.path, this.context.storage), "CANNOT_READ_FILE_FOOTER"),
    );
    const schemas = footers.flatMap((footer) => (footer ? [schemaOf(footer, settings)] : []));
    const schema = schemas.length > 0 ? schemas.reduce((a, b) => mergeSchemas(a, b, settings)) : undefined;
    return schema?.kind === "struct" ? schema.fields : undefined;
  }

  async read(request: GroupRequest): Promise<Plan> {
    const { settings, storage } = this.context;
    const columns = [...request.columns, request.fileIndex, ...(request.rowIndex ? [request.rowIndex] : [])];
    if (request.isLimited && request.files.some(({ path }) => storage.onDisk(path) === undefined))
      return { kind: "external", columns, inputs: [], source: this.groupByGroup(request, columns) };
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

  /** Fetches one row group at a time from a store, so that a limit stops it early. */
  private groupByGroup(request: ReadRequest, columns: readonly Column[]): RowSource {
    const { executor, run, storage } = this.context;
    const read = (part: GroupRequest) => this.read(part);
    const partsOf = (file: DataFile) =>
      this.unlessIgnored(
        file,
        this.shapeOf(file, request).then((found) => found && rowGroupsOf(found.footer, storage)),
      );
    return {
      description: "Parquet files",
      async *produce(_inputs, signal) {
        for (const [index, file] of request.files.entries())
          for (const rows of (await partsOf(file)) ?? []) {
            const reading = lifetime(signal);
            try {
              const plan = await read({ ...request, files: [file], rows, isLimited: false, signal: reading.signal });
              for await (const { length, columns: vectors } of executor.run({ plan, columns }, { ...run, signal }))
                yield { length, columns: vectors.with(request.columns.length, new Array<number>(length).fill(index)) };
            } finally {
              reading.end();
            }
          }
      },
    };
  }

  private unlessIgnored<T>({ path }: DataFile, reading: Promise<T>, kind?: string): Promise<T | undefined> {
    return reading.catch((error) => void failUnlessIgnored(error, path, this.options, this.context.settings, kind));
  }

  private async groupsOf(request: GroupRequest, triesEach: boolean): Promise<Group[]> {
    const singles = await mapConcurrently(request.files, (file, index) =>
      this.unlessIgnored(file, this.groupOfOne(file, index, request, triesEach)),
    );
    const groups = new Map<string, Group>();
    for (const single of singles) {
      if (!single) continue;
      const { source, files, indexes, rows, ...shape } = single;
      const key = JSON.stringify(shape);
      const group = groups.get(key) ?? { ...shape, source, files: [], indexes: [], rows: 0 };
      groups.set(key, group);
      group.files.push(...files);
      group.indexes.push(...indexes);
      group.rows += rows;
    }
    return [...groups.values()];
  }

  private async groupOfOne(file: DataFile, index: number, request: GroupRequest, tries: boolean) {
    const found = await this.shapeOf(file, request);
    if (!found) return undefined;
    const { shape, footer } = found;
    const group: Group = { ...shape, source: file.path, files: [file], indexes: [index], rows: footer.rows };
    if (shape.needsOwnReader) return group;
    const { settings, storage } = this.context;
    const ranges = shape.isRemote ? await neededRanges(footer, wantedOf(shape, request, settings), storage) : [];
    const path = await storage.localPath(file.path, { until: request.signal, parts: { of: footer.file, ranges } });
    const local = { ...group, files: [{ ...file, path }] };
    if (tries) await this.tryReading(local, request);
    return local;
  }

  /** Undefined for a file with no rows. */
  private async shapeOf(file: DataFile, request: ReadRequest): Promise<{ shape: Shape; footer: Footer } | undefined> {
    if (file.size === 0) return undefined;
    const footer = await readFooter(file.path, this.context.storage);
    if (footer.rows === 0) return undefined;
    if (footer.codecs.has("LZO")) throw unsupported("Parquet files compressed with LZO");
    const { settings } = this.context;
    const calendars = calendarsOf(footer, this.options, settings);
    const stored = this.renamed(storedSchema(footer, settings));
    for (const { name, type } of request.used.map((i) => request.fields[i]).filter(({ type }) => isNested(type)))
      requireUniqueMembers(stored.fields[findMember(stored, name, settings)]?.stored, type, settings);
    const isRemote = this.context.storage.onDisk(file.path) === undefined;
    const shape = { stored, calendars, isRemote, needsOwnReader: needsOwnReader(footer, stored, request, settings) };
    return { shape, footer };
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
  private ownScan(request: GroupRequest): Plan {
    const { options } = this;
    const { settings, storage } = this.context;
    const { used, rowIndex } = request;
    const fields = used.map((i) => request.fields[i]);
    const shapeOf = (file: DataFile) => this.shapeOf(file, request);
    async function* read(file: DataFile) {
      const shape = (await shapeOf(file))?.shape;
      if (shape)
        yield* fileRows(shape.stored, fields, rowIndex !== undefined, {
          file,
          storage,
          settings,
          calendars: shape.calendars,
          rows: request.rows,
        });
    }
    const columns = [...request.columns, ...(rowIndex ? [rowIndex] : [])];
    return rowScan("Parquet files", { ...request, columns }, { options, settings, read });
  }
}
