// Rows from Python or from a reader of our own go on as they come, so that a limit can stop their source early.
import type { Column } from "../plan/expression.js";
import { isDeterministic } from "../plan/fingerprint.js";
import type { Plan, PlanOfKind, Relation, RowSource } from "../plan/plan.js";
import { allOperators, isSelfContained, subqueriesOf } from "../plan/references.js";
import { replaceOperators, rewriteOperators } from "../plan/rewriting.js";
import { expressionsOf } from "../plan/traversal.js";
import { type Batch, batchRows } from "../types/batch.js";

type External = PlanOfKind<"external">;

/** Segments double in size up to this, so that the first rows come at once and later ones suit the engine. */
const MOST_SEGMENT_ROWS = 250_000;

/** The external operator at the foot of a plan whose other operators all take each row by itself. */
export function pipelineOf(root: Plan, { passesShared = true } = {}): External | undefined {
  for (let plan = root; ; ) {
    if (plan.kind === "external") return plan;
    if (plan.kind === "view" && (passesShared || !plan.shared)) plan = plan.relation.plan;
    else if ("input" in plan && isStateless(plan)) plan = plan.input;
    else return undefined;
  }
}

/** Random values and row ids would start again in each segment. */
function isStateless(operator: Plan): boolean {
  const isRowWise = operator.kind === "compute" || operator.kind === "filter" || operator.kind === "generate";
  return isRowWise && subqueriesOf(operator).length === 0 && expressionsOf(operator).every(isDeterministic);
}

/** The source's own batches, if the plan above it does nothing but pick and rename its columns. */
export function renamedBatches(
  { plan: root, columns }: Relation,
  source: External,
  produce: () => AsyncIterable<Batch>,
): AsyncIterable<Batch> | undefined {
  const origins = new Map<number, Column>();
  for (let plan = root; plan !== source; plan = plan.kind === "view" ? plan.relation.plan : plan.input) {
    if (plan.kind === "view")
      for (const [i, { id }] of plan.columns.entries()) origins.set(id, plan.relation.columns[i]);
    else if (plan.kind !== "compute") return undefined;
    else
      for (const { column, expression } of plan.definitions)
        if (expression.kind === "column") origins.set(column.id, expression);
  }
  const places = columns.map((column) => {
    let { id } = column;
    for (let origin = origins.get(id); origin && origin.id !== id; origin = origins.get(id)) id = origin.id;
    return source.columns.findIndex((own) => own.id === id);
  });
  if (places.includes(-1)) return undefined;
  return (async function* () {
    for await (const { length, columns: vectors } of produce())
      yield { length, columns: places.map((i) => vectors[i]) };
  })();
}

/** Cuts batches into runs, each of which must be read to its end before the next is asked for. */
export async function* segmentsOf(source: AsyncGenerator<Batch>): AsyncGenerator<AsyncIterable<Batch>> {
  let total = 0;
  let failure: { error: unknown } | undefined;
  // The rows before a failure go on first, since a limit may need no more.
  const next = () =>
    source.next().then(
      (result) => (result.done ? undefined : result.value),
      (error) => {
        failure = { error };
        return undefined;
      },
    );
  async function* segment(first: Batch): AsyncGenerator<Batch> {
    const end = total + Math.min(total, MOST_SEGMENT_ROWS);
    for (let batch: Batch | undefined = first; batch; batch = total < end ? await next() : undefined) {
      total += batch.length;
      yield batch;
    }
  }
  try {
    for (let first = await next(); first; first = await next()) yield segment(first);
  } finally {
    await source.return(undefined);
  }
  if (failure) throw failure.error;
}

/** Makes each source below a limit stop once the limit has its rows. `run` is for counting those that reach it. */
export function stopSourcesEarly(relation: Relation, run: (relation: Relation) => AsyncIterable<Batch>): Relation {
  const sourceOf = (limit: Plan) =>
    limit.kind === "limit" && limit.count !== undefined ? pipelineOf(limit.input, { passesShared: false }) : undefined;
  if (![...allOperators(relation.plan, { subqueries: true })].some(sourceOf)) return relation;
  return rewriteOperators(relation, (limit) => {
    const source = sourceOf(limit);
    if (!source || limit.kind !== "limit" || !isSelfContained(limit)) return limit;
    const over = (plan: Plan) => replaceOperators({ plan: limit.input, columns: [] }, new Map([[source, plan]]));
    const types = source.columns.map(({ type }) => type);
    const countOf = async (batch: Batch) => {
      if (limit.input === source) return batch.length;
      let count = 0;
      const arriving = over({ kind: "rows", columns: source.columns, rows: batchRows(batch, types) });
      for await (const { length } of run(arriving)) count += length;
      return count;
    };
    const produce: RowSource["produce"] = async function* (inputs, signal) {
      let missing = limit.offset + (limit.count ?? 0);
      if (missing === 0) return;
      for await (const batch of source.source.produce(inputs, signal)) {
        yield batch;
        missing -= await countOf(batch);
        if (missing <= 0) return;
      }
    };
    return { ...limit, input: over({ ...source, source: { ...source.source, produce } }).plan };
  });
}
