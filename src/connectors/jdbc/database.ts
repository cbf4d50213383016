import { cancelled } from "../../errors/execution-errors.js";
import { analysisError, QueryError, sparkException, unclassifiedError, unsupported } from "../../errors/query-error.js";
import type { Options } from "../../plan/relation-node.js";
import { errorCode, messageOf } from "../../storage/errors.js";
import type { ConnectorContext } from "../context.js";
import type { Connection, Dialect, DialectFactory, SourceColumn } from "./dialect.js";
import { JdbcOptions } from "./options.js";

/** By the word after `jdbc:`. */
const DIALECTS = new Map<string, () => Promise<{ dialect: DialectFactory }>>([
  ["postgresql", () => import("./postgresql/dialect.js")],
  ["mysql", () => import("./mysql/dialect.js")],
  ["mariadb", () => import("./mysql/dialect.js")],
  ["sqlite", () => import("./sqlite/dialect.js")],
]);
const REDACTED = "*********(redacted)";

/** A connection that ends with its query, and whose errors are Spark's. */
export interface Link {
  readonly connection: Connection;
  /** Waits for the database, no longer than `queryTimeout`. */
  wait<T>(answer: Promise<T>): Promise<T>;
  close(): Promise<void>;
}

/** The database and the table that some options name. */
export class Database {
  private constructor(
    readonly name: string,
    readonly dialect: Dialect,
    readonly options: JdbcOptions,
  ) {}

  static async of(given: Options, context: ConnectorContext): Promise<Database> {
    const options = new JdbcOptions(given, context.settings);
    const name = /^jdbc:(\w+):/i.exec(options.url)?.[1].toLowerCase();
    if (!name) {
      const message = "A JDBC URL starts with jdbc: and the name of a database, as in jdbc:postgresql://host/shop.";
      throw analysisError("FAILED_JDBC.UNCLASSIFIED", message, { url: "jdbc:", message });
    }
    const load = DIALECTS.get(name);
    if (!load) throw unsupported(`the database ${name}. JDBC URLs may name ${[...DIALECTS.keys()].join(", ")}`);
    return new Database(name, (await load()).dialect(options, context), options);
  }

  /** The table's columns. With `mayBeMissing`, undefined if there is no such table. */
  async columns(link: Link, mayBeMissing = false): Promise<SourceColumn[] | undefined> {
    const jdbcQuery = this.options.select("*", "WHERE 1=0");
    const described = link.connection.describe(jdbcQuery).catch((error) => {
      const { isSyntax, isMissingTable } = this.dialect.classify(error);
      if (isMissingTable && mayBeMissing) return undefined;
      if (!isSyntax) throw error;
      const externalEngineError = this.reasonOf(error);
      const detail = `The database rejected the query: ${externalEngineError}\n${jdbcQuery}\n`;
      const condition = "JDBC_EXTERNAL_ENGINE_SYNTAX_ERROR.DURING_OUTPUT_SCHEMA_RESOLUTION";
      throw sparkException(condition, detail, { jdbcQuery, externalEngineError });
    });
    return link.wait(described);
  }

  async using<T>(purpose: "read" | "write", signal: AbortSignal, work: (link: Link) => Promise<T>): Promise<T> {
    const link = await this.open(purpose, signal);
    return work(link).finally(link.close);
  }

  async open(purpose: "read" | "write", signal: AbortSignal): Promise<Link> {
    const connection = await this.dialect.connect(purpose).catch((error) => {
      if (error instanceof QueryError) throw error;
      const url = `jdbc:${this.name}:${REDACTED}`;
      throw analysisError("FAILED_JDBC.CONNECTION", `Could not connect to ${url}: ${this.reasonOf(error)}.`, { url });
    });
    let closing: Promise<void> | undefined;
    const close = () => {
      signal.removeEventListener("abort", close);
      closing ??= connection.close();
      return closing;
    };
    if (signal.aborted) throw await close().then(cancelled);
    signal.addEventListener("abort", close);

    const seconds = Math.min(this.options.timeoutSeconds, 2e6);
    const wait = async <T>(answer: Promise<T>): Promise<T> => {
      const timer = seconds > 0 ? setTimeout(close, seconds * 1000) : undefined;
      try {
        return await answer;
      } catch (error) {
        if (signal.aborted) throw cancelled();
        if (error instanceof QueryError) throw error;
        const reason = closing ? `it took longer than the queryTimeout of ${seconds} s` : this.reasonOf(error);
        throw unclassifiedError("SparkException", `A statement failed in ${this.name}: ${reason}.`);
      } finally {
        clearTimeout(timer);
      }
    };
    return { connection, wait, close };
  }

  private reasonOf(error: unknown): string {
    const detail = error instanceof Error && "detail" in error && error.detail ? `. ${error.detail}` : "";
    return `${messageOf(error) || errorCode(error)}${detail}`.replace(/\.$/, "");
  }
}
