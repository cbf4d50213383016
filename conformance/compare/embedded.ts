import { QueryError } from "../../src/errors/query-error.js";
import type { FunctionDefinition } from "../../src/functions/definition.js";
import type { Relation } from "../../src/plan/plan.js";
import { Runtime } from "../../src/runtime/runtime.js";
import { Session } from "../../src/runtime/session.js";
import type { Row } from "../../src/types/value.js";
import { type CallGenerator, type GeneratedCall, queryOf } from "./calls.js";

const MOST_ATTEMPTS = 60;
const { signal } = new AbortController();

/** Emberline in this process. */
export class Embedded {
  private readonly runtime = new Runtime();
  private readonly session = new Session(this.runtime, "conformance");

  analyze(sql: string, settings: GeneratedCall["settings"]): Promise<Relation> {
    for (const [key, value] of Object.entries(settings)) this.session.config.set(key, value);
    return this.session.sql(sql, signal);
  }

  collect(relation: Relation, engine: "auto" | "duckdb"): Promise<Row[]> {
    this.session.config.set("spark.emberline.engine", engine);
    return this.session.collect(relation, signal);
  }

  /** The rows that a call gives, or the condition that it fails with. A bug of ours is thrown. */
  async outcome(call: GeneratedCall, engine: "auto" | "duckdb", suffix = ""): Promise<Row[] | string> {
    try {
      return await this.collect(await this.analyze(queryOf(call) + suffix, call.settings), engine);
    } catch (error) {
      if (!(error instanceof QueryError) || error.condition === "INTERNAL_ERROR") throw error;
      return error.condition;
    }
  }

  /** A call that passes analysis, if one turns up soon. Most random calls of a function that takes `any` do not. */
  async wellTypedCall(generator: CallGenerator, definition: FunctionDefinition): Promise<GeneratedCall> {
    for (let attempt = 1; ; attempt++) {
      const call = generator.call(definition);
      try {
        await this.analyze(queryOf(call), call.settings);
        return call;
      } catch (error) {
        if (!(error instanceof QueryError) || attempt === MOST_ATTEMPTS) return call;
      }
    }
  }

  close(): Promise<void> {
    return this.runtime.close();
  }
}
