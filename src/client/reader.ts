import { mergedOptions, type SourceOptions } from "./choices.js";
import { DataFrame } from "./dataframe.js";
import { type Path, pathText } from "./paths.js";
import { buildPlan } from "./plan.js";
import { type Schema, schemaText } from "./schema.js";
import type { SparkSession } from "./session.js";
import type { DdlRow } from "./typing/ddl.js";
import type { Nulled, Row } from "./typing/rows.js";

/** Files, folders or glob patterns, as the server sees them. */
type Paths = Path | readonly Path[];

interface Source {
  readonly format?: string;
  readonly schema?: string;
  readonly options?: Record<string, string>;
  readonly isStreaming?: boolean;
}

/** What `SparkSession.read` and `readStream` give. Each setting returns a new reader. */
export class DataFrameReader<R extends object = Row> {
  private readonly session: SparkSession;
  private readonly source: Source;

  /** @internal */
  constructor(session: SparkSession, source: Source = {}) {
    this.session = session;
    this.source = source;
  }

  format(format: string): DataFrameReader<R> {
    return new DataFrameReader(this.session, { ...this.source, format });
  }

  /** Saves inferring the schema, and gives the rows their type. Columns of files are always nullable. */
  schema<S extends Schema>(schema: S): DataFrameReader<Nulled<DdlRow<S>>> {
    return new DataFrameReader(this.session, { ...this.source, schema: schemaText(schema) });
  }

  option(name: string, value: SourceOptions[string]): DataFrameReader<R> {
    return this.options({ [name]: value });
  }

  options(options: SourceOptions): DataFrameReader<R> {
    return new DataFrameReader(this.session, { ...this.source, options: mergedOptions(this.source.options, options) });
  }

  /** Reads with the chosen format. Sources such as `jdbc` and `rate` take no path. */
  load(paths: Paths = []): DataFrame<R> {
    const { isStreaming, ...source } = this.source;
    const readType = { case: "dataSource", value: { ...source, paths: [paths].flat().map(pathText) } } as const;
    return new DataFrame(buildPlan(this.session, () => ({ case: "read", value: { readType, isStreaming } })));
  }

  parquet(paths: Paths, options: SourceOptions = {}): DataFrame<R> {
    return this.format("parquet").options(options).load(paths);
  }

  csv(paths: Paths, options: SourceOptions = {}): DataFrame<R> {
    return this.format("csv").options(options).load(paths);
  }

  json(paths: Paths, options: SourceOptions = {}): DataFrame<R> {
    return this.format("json").options(options).load(paths);
  }

  /** A row for each line, in a column named `value`. */
  text(paths: Paths, options: SourceOptions = {}): DataFrame<R> {
    return this.format("text").options(options).load(paths);
  }

  /** Reads a table or a view, with this reader's options. */
  table(name: string): DataFrame {
    const { schema, options, isStreaming } = this.source;
    if (schema) throw new TypeError("A table has its own schema, so none can be given.");
    const readType = { case: "namedTable", value: { unparsedIdentifier: name, options } } as const;
    return new DataFrame(buildPlan(this.session, () => ({ case: "read", value: { readType, isStreaming } })));
  }
}
