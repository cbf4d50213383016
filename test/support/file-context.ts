import { readSource } from "../../src/connectors/reads.js";
import { planSave, runWrite } from "../../src/connectors/writes.js";
import { createBinder } from "../../src/evaluator/binder.js";
import { Executor } from "../../src/execution/executor.js";
import { literal } from "../../src/functions/literal.js";
import { parseSchema } from "../../src/parser/data-type-parser.js";
import { newColumn } from "../../src/plan/expression.js";
import { Storage } from "../../src/storage/storage.js";
import { LONG, STRING } from "../../src/types/data-type.js";
import { DEFAULT_SETTINGS } from "../../src/types/settings.js";

export const executor = new Executor();

export function fileContext(changes = {}) {
  const run = { signal: new AbortController().signal };
  return { settings: DEFAULT_SETTINGS, executor, run, storage: new Storage(), warn() {}, ...changes };
}

export async function readRows(format, path, { options = {}, schema, context = fileContext() } = {}) {
  return executor.collect(
    await readSource({ kind: "read", format, paths: [path], options, schema }, context),
    context.run,
  );
}

export const writeFiles = async (rows, target, context) => runWrite(await planSave(rows, target, context));

export const fieldsOf = (ddl) => parseSchema(ddl, DEFAULT_SETTINGS).fields;
export const onEngine = () => fileContext({ run: { signal: new AbortController().signal, engine: "duckdb" } });

export async function usesEngineReader(format, path, schema, options) {
  const context = onEngine();
  const { plan, columns } = await readSource({ kind: "read", format, paths: [path], options, schema }, context);
  let step = await plan.source.planScan(
    { columns: new Set(columns.map(({ id }) => id)), conditions: [] },
    context.run.signal,
  );
  while (step.input) step = step.input;
  return step.kind === "scan";
}

/** The numbers from zero, as `id`, and each one's remainder by three, as `k`. With `failAt`, that row raises an error. */
export function numbers(count, failAt) {
  const binder = createBinder(DEFAULT_SETTINGS);
  const [id, k] = [newColumn("id", LONG, false), newColumn("k", STRING, true)];
  const isFailing = binder.call("==", id, literal(BigInt(failAt ?? -1), LONG));
  const divisor = binder.call("if", isFailing, literal(0n, LONG), literal(3n, LONG));
  const definitions = [{ column: k, expression: binder.cast(binder.call("%", id, divisor), STRING) }];
  const input = { kind: "range", column: id, start: 0n, end: BigInt(count), step: 1n };
  return { columns: [id, k], plan: { kind: "compute", input, definitions } };
}
