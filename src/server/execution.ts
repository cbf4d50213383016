import { randomUUID } from "node:crypto";
import type { ExecutePlanRequest, Plan } from "../../gen/spark/connect/base_pb.js";
import { isDataError } from "../errors/query-error.js";
import type { ScanMetrics } from "../execution/metrics.js";
import { encodeLiteral } from "../protocol/literal.js";
import { decodeRelation, rootOf } from "../protocol/relation.js";
import { fieldsOf } from "../runtime/schema-text.js";
import { letOthersIn } from "../types/turns.js";
import type { ClientSession, Execution } from "./client-session.js";
import { executeCommand } from "./commands.js";
import { decodeContext, type RequestContext } from "./decode-context.js";
import { errorDetails } from "./errors.js";
import type { Log } from "./log.js";
import { encodeMetrics } from "./metrics.js";
import { Responder } from "./responder.js";
import { witnessed } from "./witness.js";

const PROGRESS_INTERVAL_MS = 2000;

/** Starts running a plan. Its responses gather in the operation until a stream reads them. */
export function startExecution(request: ExecutePlanRequest, client: ClientSession, log: Log): Execution {
  const { requestOptions, plan } = request;
  const reattachable = requestOptions.some(
    ({ requestOption: option }) => option.case === "reattachOptions" && option.value.reattachable,
  );
  const operation = client.start(request.operationId || randomUUID(), request.tags, reattachable);
  const responder = new Responder(client, operation, requestOptions);
  const started = performance.now();
  operation
    .run(() => execute(plan, client, responder))
    .then((failure) => log("info", summary(request, responder, performance.now() - started, failure?.condition)));
  return operation;
}

async function execute(
  plan: Plan | undefined,
  { session, witness }: ClientSession,
  responder: Responder,
): Promise<void> {
  const { signal, reattachable } = responder.operation;
  const context = decodeContext(session, signal);
  const stopProgress = responder.reportProgress(PROGRESS_INTERVAL_MS);
  const scans: ScanMetrics[] = [];
  try {
    await letOthersIn();
    await witnessed(witness, { plan, wanted: "rows", signal }, () => respond(plan, context, responder, scans));
    const metrics = plan?.opType.case === "command" ? undefined : encodeMetrics(responder.rowCount, scans);
    const observedMetrics = runsObservations(plan) ? await measure(context) : [];
    stopProgress();
    if (reattachable)
      await responder.send({ metrics, observedMetrics, responseType: { case: "resultComplete", value: {} } });
    else if (observedMetrics.length > 0) await responder.send({ metrics, observedMetrics });
  } finally {
    stopProgress();
  }
}

async function respond(
  plan: Plan | undefined,
  context: RequestContext,
  responder: Responder,
  scans: ScanMetrics[],
): Promise<void> {
  const { session, signal } = context;
  if (plan?.opType.case === "command") {
    const responseType = await executeCommand(plan.opType.value, context, responder);
    if (responseType) await responder.send({ responseType });
  } else {
    const relation = await session.analyze(await decodeRelation(rootOf(plan), context), signal, "plan");
    await responder.sendRows(fieldsOf(relation), session.run(relation, signal, scans));
  }
}

/** Defining a view or a query runs nothing, so there is nothing to observe yet. */
function runsObservations(plan: Plan | undefined): boolean {
  if (plan?.opType.case !== "command") return true;
  const { commandType: command } = plan.opType.value;
  return command.case === "checkpointCommand" ? command.value.eager : !!command.case?.startsWith("writeOperation");
}

/** The aggregates that `observe` asked for, each by a query of its own over the observed rows. */
async function measure({ session, signal }: RequestContext) {
  const measured = [];
  for (const { name, planId, metrics: relation } of session.observations(signal).values()) {
    try {
      const [row] = await session.collect(relation, signal);
      const values = relation.columns.map(({ type }, i) => encodeLiteral(type, row[i]));
      measured.push({ name, planId, keys: relation.columns.map(({ display }) => display), values });
    } catch (error) {
      // The action has succeeded, so the error waits for whoever asks for the metrics.
      if (!isDataError(error)) throw error;
      measured.push({ name, planId, rootErrorIdx: 0, errors: [errorDetails(error)] });
    }
  }
  return measured;
}

/** The plan's kind and never its text, which may hold data or secrets. */
function summary(
  { sessionId, plan }: ExecutePlanRequest,
  responder: Responder,
  ms: number,
  condition = "none",
): string {
  const what = plan?.opType.case === "command" ? plan.opType.value.commandType.case : "query";
  const ids = `session=${sessionId} operation=${responder.operation.id}`;
  return `${what} ${ids} ms=${Math.round(ms)} rows=${responder.rowCount} condition=${condition}`;
}
