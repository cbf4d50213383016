import { create, type MessageInitShape } from "@bufbuild/protobuf";
import type { CommandSchema } from "../../gen/spark/connect/commands_pb.js";
import { type Relation, RelationSchema } from "../../gen/spark/connect/relations_pb.js";
import { checkedMessage } from "./arguments.js";
import type { ActionOptions } from "./connection/options.js";
import { type Expression, toExpression, toOperand, toParameter } from "./expression.js";
import type { Observation } from "./observation.js";
import type { SparkSession } from "./session.js";
import { isPlainObject, kindOf } from "./values/input.js";

export type RelationBody = NonNullable<MessageInitShape<typeof RelationSchema>["relType"]>;
export type CommandBody = NonNullable<MessageInitShape<typeof CommandSchema>["commandType"]>;

type Preparation = (options?: ActionOptions) => Promise<void>;

/** What the plans under a relation or a command bring with them. */
export interface Needs {
  readonly session: SparkSession;
  /** Each must have been awaited before the message is sent. They are in the order they were made. */
  readonly preparations: ReadonlySet<Preparation>;
  readonly observations: ReadonlySet<Observation>;
}

export interface Plan extends Needs {
  /** Tells the sides of a self-join apart, and names a subquery. */
  readonly id: bigint;
  readonly relation: Relation;
}

let lastPlanId = 0n;

/** Gives the messages of a new message's parts, and notes what they need. */
export class Parts implements Needs {
  readonly preparations = new Set<Preparation>();
  readonly observations = new Set<Observation>();
  /** Plans that the message refers to by id or by name, and that travel beside it. */
  readonly references = new Set<Relation>();

  constructor(readonly session: SparkSession) {}

  readonly input = (plan: Plan): Relation => {
    if (!plan) throw new TypeError("A DataFrame is needed here.");
    if (plan.session !== this.session) throw new TypeError("DataFrames of different sessions cannot be combined.");
    for (const preparation of plan.preparations) this.preparations.add(preparation);
    for (const observation of plan.observations) this.observations.add(observation);
    return plan.relation;
  };

  readonly expression = ({ message, subqueries }: Expression) => {
    for (const subquery of subqueries) this.references.add(this.input(subquery));
    return message;
  };

  /** A string names a column. */
  readonly column = (column: unknown) => {
    // PySpark takes a list of names, and a dictionary of aggregates. Here they would pass for constants.
    if (Array.isArray(column) || isPlainObject(column)) {
      throw new TypeError(`Give each column as an argument of its own, not in ${kindOf(column)}.`);
    }
    return this.expression(toExpression(column));
  };
  /** A string is text. */
  readonly operand = (operand: unknown) => this.expression(toOperand(operand));
  readonly parameter = (value: unknown) => this.expression(toParameter(value));
}

export function buildPlan(session: SparkSession, build: (parts: Parts) => RelationBody): Plan {
  const parts = new Parts(session);
  let relType = build(parts);
  if (parts.references.size > 0) {
    const root = { common: { planId: ++lastPlanId }, relType };
    relType = { case: "withRelations", value: { root, references: [...parts.references] } };
  }
  const { preparations, observations } = parts;
  const id = ++lastPlanId;
  return {
    session,
    preparations,
    observations,
    id,
    relation: checkedMessage(RelationSchema, create(RelationSchema, { common: { planId: id }, relType })),
  };
}

/**
 * A plan whose relation only the server can complete, by running a statement or by taking an upload. That is done once,
 * when the plan is first used. Plans built on this one share its message, so they see the outcome.
 */
export function completedLater(plan: Plan, complete: (options?: ActionOptions) => Promise<RelationBody>): Plan {
  let attempt: Promise<void> | undefined;
  const prepare = async (options?: ActionOptions): Promise<void> => {
    // Another action's attempt may fail only because that action was aborted.
    if (attempt) return attempt.catch(() => prepare(options));
    attempt = complete(options).then(
      (relType) => {
        plan.relation.relType = create(RelationSchema, { relType }).relType;
      },
      (error) => {
        attempt = undefined;
        throw error;
      },
    );
    return attempt;
  };
  return { ...plan, preparations: new Set([...plan.preparations, prepare]) };
}
