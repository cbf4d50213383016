import { illegalArgumentError, unclassifiedError } from "../../errors/query-error.js";
import { booleanOption, textOption } from "../../functions/documents/options.js";
import type { Options } from "../../plan/relation-node.js";
import { fitsInt } from "../../types/datetime/micros.js";
import type { Settings } from "../../types/settings.js";

const ISOLATION_LEVELS = ["NONE", "READ_UNCOMMITTED", "READ_COMMITTED", "REPEATABLE_READ", "SERIALIZABLE"];
const TABLE_OR_QUERY = { jdbcTableName: "dbtable", jdbcQueryString: "query" };

/** Spark's options for JDBC, checked. All others are properties for the driver. */
export class JdbcOptions {
  readonly url: string;
  /** SQL for what follows FROM: a table's name, or a query in parentheses. */
  readonly table: string;
  readonly batchSize: number;
  readonly timeoutSeconds: number;
  readonly prefersNtz: boolean;

  constructor(
    readonly all: Options,
    settings: Settings,
  ) {
    const { url, dbtable, query } = all;
    if (url === undefined) throw invalid("A JDBC source needs the option url.");
    if (dbtable !== undefined && query !== undefined)
      throw illegalArgumentError("_LEGACY_ERROR_TEMP_2078", "Give dbtable or query, not both.", TABLE_OR_QUERY);
    if (dbtable === undefined && query === undefined)
      throw illegalArgumentError("_LEGACY_ERROR_TEMP_2079", "A JDBC source needs dbtable or query.", TABLE_OR_QUERY);
    this.url = url;
    // The line break ends any comment in the query.
    this.table = dbtable?.trim() ?? `(${query?.trimEnd().replace(/;+$/, "")}\n) emberline_query`;
    this.batchSize = this.integer("batchsize") ?? 1000;
    if (this.batchSize < 1) throw invalid("The option batchsize must be at least 1.");
    this.timeoutSeconds = this.integer("queryTimeout") ?? 0;
    this.prefersNtz = this.isOn("preferTimestampNTZ", settings.timestampType.kind === "timestampNtz");
    const value = this.text("isolationLevel") ?? "NONE";
    if (!ISOLATION_LEVELS.includes(value)) {
      const detail = `The option isolationLevel must be one of ${ISOLATION_LEVELS.join(", ")}, not "${value}".`;
      throw illegalArgumentError("_LEGACY_ERROR_TEMP_2081", detail, { jdbcTxnIsolationLevel: "isolationLevel", value });
    }
    if (!/^\/\*\+ .* \*\/$/s.test(this.text("hint") ?? "/*+  */")) throw invalid("A hint has the form /*+ text */.");
  }

  text(name: string): string | undefined {
    return textOption(this.all, name);
  }

  isOn(name: string, byDefault: boolean): boolean {
    return booleanOption(this.all, name, byDefault);
  }

  integer(name: string): number | undefined {
    const text = this.text(name);
    if (text === undefined) return undefined;
    if (/^[+-]?\d+$/.test(text) && fitsInt(Number(text))) return Number(text);
    throw unclassifiedError("NumberFormatException", `The option ${name} must be an integer, not "${text}".`);
  }

  /** A query of the table. */
  select(columns: string, rest = ""): string {
    const before = [this.text("prepareQuery"), "SELECT", this.text("hint")].filter(Boolean).join(" ");
    return `${before} ${columns} FROM ${this.table}\n${rest}`.trimEnd();
  }
}

export function invalid(detail: string): Error {
  return unclassifiedError("IllegalArgumentException", detail);
}
