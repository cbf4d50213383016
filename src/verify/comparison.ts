import type { Relation as RelationMessage } from "../../gen/spark/connect/relations_pb.js";
import type { Connection } from "../client/connection/connection.js";
import { runOperation } from "../client/connection/operation.js";
import { resultBatches } from "../client/connection/results.js";
import { SparkError } from "../client/spark-error.js";
import { QueryError } from "../errors/query-error.js";
import type { Relation } from "../plan/plan.js";
import { decodeType } from "../protocol/data-type.js";
import { structFields } from "../protocol/sources.js";
import { planText } from "../runtime/plan-text.js";
import { fieldsOf, schemaTree } from "../runtime/schema-text.js";
import type { Session } from "../runtime/session.js";
import { inputFiles } from "../server/analysis.js";
import { requireRepeatable, requireSettledRows, withSortKeys } from "./determinism.js";
import { Skipped, type Verdict } from "./report.js";
import { clip, differingLines, differingRows, printRows, roundFloats } from "./rows.js";
import type { Comparison } from "./tasks.js";

/** An answer, or the failure that a server gave in its place. */
type Outcome<T> = T | QueryError | SparkError;

const MAX_QUERY_LENGTH = 2000;
/** When one server alone fails with one of these, the two were not asked about the same thing. */
const NOT_FOUND = /^(TABLE_OR_VIEW_NOT_FOUND|SCHEMA_NOT_FOUND|PATH_NOT_FOUND|UNRESOLVED_ROUTINE)/;

/** Runs a query again here, runs it on the other server, and compares schemas, rows and failures. */
export async function compareQuery(
  task: Comparison,
  session: Session,
  other: Connection,
  signal: AbortSignal,
): Promise<Verdict> {
  const plan = { opType: { case: "root", value: task.message } } as const;
  const [relation, analysed] = await Promise.all([
    outcomeOf(session.analyze(task.node, signal)),
    outcomeOf(other.analyze({ case: "schema", value: { plan } }, signal)),
  ]);

  async function findDifference(): Promise<string | undefined> {
    if (relation instanceof Error || analysed instanceof Error) return differingFailures(relation, analysed);
    const schemas = [fieldsOf(relation), structFields(decodeType(analysed.schema))].map((fields) => schemaTree(fields));
    if (schemas[0] !== schemas[1]) {
      const [here, there] = schemas.map((tree) => tree.split("\n"));
      return differingLines(here, there, "The schemas") ?? "The fields come in a different order.";
    }
    return task.wanted === "rows" ? compareRows(relation) : undefined;
  }

  async function compareRows(query: Relation): Promise<string | undefined> {
    requireRepeatable(query);
    async function* theirBatches() {
      for await (const { batch } of resultBatches(runOperation(other, plan, { signal }))) yield batch;
    }
    const keyed = withSortKeys(query);
    const width = query.columns.length;
    const ours = await outcomeOf(printRows(session.run(keyed, signal), fieldsOf(keyed), width, session.settings));
    const theirs = await outcomeOf(printRows(theirBatches(), fieldsOf(query), width, session.settings));
    if (ours instanceof Error || theirs instanceof Error) return differingFailures(ours, theirs);
    const difference = differingRows(ours, theirs);
    if (difference === undefined) return undefined;
    const isClose = differingRows(roundFloats(ours), roundFloats(theirs)) === undefined;
    await requireSettledRows(query, isClose, (probe) => session.collect(probe, signal));
    return difference;
  }

  const detail = await findDifference();
  if (detail === undefined) return { verdict: "same" };
  if (!(relation instanceof Error || analysed instanceof Error)) {
    const { files } = await other.analyze({ case: "inputFiles", value: { plan } }, signal);
    // Spark lists fewer files than we do where it can prune them.
    const [ours, theirs] = [inputFiles(relation), files].map((urls) =>
      urls.map((url) => url.replace(/^file:\/+/, "/")),
    );
    if (theirs.some((file) => !ours.includes(file)) || (ours.length > 0 && theirs.length === 0)) {
      throw new Skipped("the two servers do not read the same files");
    }
  }
  return { verdict: "different", query: clip(queryText(task.message, relation), MAX_QUERY_LENGTH), detail };
}

/** A lost connection is no answer, and ends the comparison. */
function outcomeOf<T>(answer: Promise<T>): Promise<Outcome<T>> {
  return answer.catch((error) => {
    if (error instanceof QueryError || (error instanceof SparkError && !error.condition?.startsWith("CLIENT.")))
      return error;
    throw error;
  });
}

function differingFailures(ours: Outcome<object>, theirs: Outcome<object>): string | undefined {
  const conditions = [ours, theirs].map(conditionOf);
  if (conditions[0] === conditions[1]) return undefined;
  if (conditions[0]?.startsWith("EMBERLINE_")) throw new Skipped(`Emberline refused it (${conditions[0]})`);
  const missing = conditions.find((condition) => condition && NOT_FOUND.test(condition));
  if (missing) throw new Skipped(`it uses a file, table or function that only one server has (${missing})`);
  const [here, there] = [ours, theirs].map((outcome) =>
    outcome instanceof Error ? clip(outcome.message.split("\n")[0]) : "no error",
  );
  return `The errors differ.\nhere:  ${here}\nthere: ${there}`;
}

/** Spark does not promise its legacy conditions, and does not send them all, so they count as one. */
function conditionOf(outcome: Outcome<object>): string | undefined {
  if (!(outcome instanceof QueryError || outcome instanceof SparkError)) return undefined;
  return outcome.condition?.replace(/^_LEGACY_.*/, "") ?? "";
}

function queryText({ relType }: RelationMessage, relation: Outcome<Relation>): string {
  if (relType.case === "sql") return relType.value.query;
  return relation instanceof Error ? `A DataFrame whose last step is ${relType.case}` : planText(relation);
}
