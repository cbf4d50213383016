import { create } from "@bufbuild/protobuf";
import { type ExecutePlanResponse, PlanSchema } from "../../gen/spark/connect/base_pb.js";
import { CommandSchema } from "../../gen/spark/connect/commands_pb.js";
import { checkedMessage } from "./arguments.js";
import { type PlanInit, runOperation } from "./connection/operation.js";
import type { ActionOptions } from "./connection/options.js";
import { resultBatches } from "./connection/results.js";
import { type CommandBody, type Needs, Parts, type Plan } from "./plan.js";
import type { SparkSession } from "./session.js";
import { clientError } from "./spark-error.js";
import { rowArrays } from "./values/decoding.js";

export async function prepare({ preparations }: Needs, options?: ActionOptions): Promise<void> {
  for (const preparation of preparations) await preparation(options);
}

/** The plan's message, once it is ready to send. */
export async function prepared(plan: Plan, options?: ActionOptions) {
  await prepare(plan, options);
  return create(PlanSchema, { opType: { case: "root", value: plan.relation } });
}

async function* run(needs: Needs, plan: PlanInit, options?: ActionOptions): AsyncGenerator<ExecutePlanResponse> {
  await prepare(needs, options);
  for await (const response of runOperation(needs.session.connection, plan, options)) {
    for (const metrics of response.observedMetrics) {
      for (const observation of needs.observations) if (observation.name === metrics.name) observation.receive(metrics);
    }
    yield response;
  }
}

export function runQuery(plan: Plan, options?: ActionOptions): AsyncGenerator<ExecutePlanResponse> {
  return run(plan, { opType: { case: "root", value: plan.relation } }, options);
}

/** Gives the bodies of its responses. */
export async function runCommand(session: SparkSession, build: (parts: Parts) => CommandBody, options?: ActionOptions) {
  const parts = new Parts(session);
  const command = checkedMessage(CommandSchema, create(CommandSchema, { commandType: build(parts) }));
  const plan: PlanInit = { opType: { case: "command", value: command } };
  const bodies = [];
  for await (const { responseType } of run(parts, plan, options)) bodies.push(responseType);
  return bodies;
}

/** `Values` is what the caller knows the rows to hold. */
export async function collectArrays<Values extends unknown[]>(plan: Plan, options?: ActionOptions): Promise<Values[]> {
  const batches = [];
  for await (const { fields, batch } of resultBatches(runQuery(plan, options))) {
    batches.push(
      rowArrays(
        batch,
        fields.map(({ type }) => type),
      ),
    );
  }
  return batches.flat() as Values[];
}

/** The answer to a question that the protocol asks as a query of one row and one column. */
export async function collectCell<Value>(plan: Plan, options?: ActionOptions): Promise<Value> {
  const [row] = await collectArrays<[Value]>(plan, options);
  if (!row) throw clientError("MALFORMED_RESPONSE", "The server gave no row where one was due.");
  return row[0];
}
