import type { Relation } from "../../plan/plan.js";
import type { OutputMode } from "../../plan/streams.js";
import type { Settings } from "../../types/settings.js";
import { IncrementalQuery } from "./incremental-query.js";
import { checkStreamingQuery } from "./unsupported-operations.js";

export type { IncrementalQuery, MicroBatch } from "./incremental-query.js";
export type { StateOperatorProgress } from "./progress.js";

/** Fails for what Spark forbids when a query is started. What it finds only while planning a batch fails that batch. */
export function planIncrementally(relation: Relation, outputMode: OutputMode, settings: Settings): IncrementalQuery {
  checkStreamingQuery(relation.plan, outputMode, settings);
  return new IncrementalQuery(relation, outputMode, settings);
}
