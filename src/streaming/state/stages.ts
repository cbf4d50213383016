// Cuts a streaming plan at its watermarks and stateful operators. What lies between them runs as in a batch query.
import { freshUse } from "../../analyzer/names/scope.js";
import { analysisError } from "../../errors/query-error.js";
import { createBinder } from "../../evaluator/binder.js";
import { prunedOperator } from "../../optimizer/rules/column-pruning.js";
import type { Column } from "../../plan/expression.js";
import type { Aggregate, Join, Plan, PlanOfKind, Relation } from "../../plan/plan.js";
import { GROUP_ARGUMENTS } from "../../plan/python-function.js";
import { allOperators, definedColumns, outerColumns, visibleColumns } from "../../plan/references.js";
import { RequiredColumns } from "../../plan/required-columns.js";
import { isWatermark, watermarkDelayOf } from "../../plan/stream-marks.js";
import type { OutputMode } from "../../plan/streams.js";
import { expressionsOf } from "../../plan/traversal.js";
import type { Settings } from "../../types/settings.js";
import { eventTimeColumns, eventTimePlace, isEventTime } from "./event-time.js";
import { aggregation, PartialAggregation } from "./operators/aggregation.js";
import { deduplication, deduplicationWithinWatermark } from "./operators/deduplication.js";
import { groupState } from "./operators/group-state.js";
import { SymmetricHashJoin } from "./operators/join.js";
import { globalLimit } from "./operators/limit.js";
import type { StatefulOperator } from "./operators/operator.js";
import { sessionAggregation } from "./operators/session-aggregation.js";
import { groupingKeys, isSessionWindow, isStreamStreamJoin, readsStream, remembers } from "./plan-facts.js";

export type Stage = {
  /** The leaf that stands for its rows in the plans above it. */
  readonly output: PlanOfKind<"rows">;
  /** The nearest stages below it. */
  readonly inputs: readonly Stage[];
} & ({ readonly kind: "state"; readonly operator: StatefulOperator } | WatermarkStage);

/** Its relation's first column is the event time. */
export interface WatermarkStage {
  readonly kind: "watermark";
  readonly relation: Relation;
  readonly delayMs: number;
}

export interface StagedPlan {
  readonly relation: Relation;
  /** The stages nearest to the root. */
  readonly stages: readonly Stage[];
}

export function planStages(relation: Relation, mode: OutputMode, settings: Settings): StagedPlan {
  const planner = new StagePlanner(mode, settings);
  const columns = relation.partitions ? [...relation.columns, relation.partitions.id] : relation.columns;
  return { relation: { ...relation, plan: planner.relation({ ...relation, columns }).plan }, stages: planner.nearest };
}

/** It prunes columns as it goes down, so that state holds only those in use. */
class StagePlanner {
  nearest: Stage[] = [];

  constructor(
    private readonly mode: OutputMode,
    private readonly settings: Settings,
  ) {}

  relation(relation: Relation): Relation {
    const required = new RequiredColumns();
    required.add(relation.columns);
    return { ...relation, plan: this.plan(relation.plan, required) };
  }

  private plan(plan: Plan, required: RequiredColumns): Plan {
    if (!remembers(plan)) return plan;
    const siblings = this.nearest;
    this.nearest = [];
    const work = isWatermark(plan) ? this.watermark(plan, required) : this.statefulOperator(plan, required);
    if (!work) {
      this.nearest = siblings;
      return this.stateless(plan, required);
    }
    const { columns } = "relation" in work ? work.relation : work;
    const common = { output: { kind: "rows", columns, rows: [], isHeld: true } as const, inputs: this.nearest };
    this.nearest = [
      ...siblings,
      "relation" in work ? { ...common, ...work } : { ...common, kind: "state", operator: work },
    ];
    return common.output;
  }

  private stateless(plan: Plan, required: RequiredColumns): Plan {
    if ("input" in plan) return { ...prunedOperator(plan, required), input: this.plan(plan.input, required) };
    switch (plan.kind) {
      case "join":
        required.add([...expressionsOf(plan), ...(plan.lateral ? outerColumns(plan.right) : [])]);
        return { ...plan, left: this.plan(plan.left, required), right: this.plan(plan.right, required) };
      case "view":
        return {
          ...plan,
          relation: this.relation(required.behind(plan.columns, plan.relation)),
          columns: plan.columns.filter(required.has),
        };
      case "setOperation": {
        const inputs = plan.inputs.map((input) => this.relation(required.behind(plan.columns, input)));
        return { ...plan, inputs, columns: plan.columns.filter(required.has) };
      }
      case "external":
        return { ...plan, inputs: plan.inputs.map((input) => this.relation(input)) };
      default:
        return plan;
    }
  }

  /** These columns of a plan, and then the others that are required. */
  private input(plan: Plan, required: RequiredColumns, first: readonly Column[] = []): Relation {
    const others = visibleColumns(plan).filter(
      (column) => required.has(column) && !first.some(({ id }) => id === column.id),
    );
    return this.relation({ plan, columns: [...first, ...others] });
  }

  private watermark(plan: PlanOfKind<"compute">, required: RequiredColumns): WatermarkStage {
    const [{ column }] = plan.definitions;
    const relation = this.input({ ...plan, mark: undefined }, required, [column]);
    return { kind: "watermark", relation, delayMs: watermarkDelayOf(column) ?? 0 };
  }

  private statefulOperator(plan: Plan, required: RequiredColumns): StatefulOperator | undefined {
    if (groupingKeys(plan)) return this.aggregation(asAggregate(plan), required);
    if (plan.kind === "deduplicate") return this.deduplication(plan, required);
    if (plan.kind === "join" && isStreamStreamJoin(plan)) return this.join(plan, required);
    if (plan.kind === "limit" && plan.count !== undefined) {
      const seesAllRows = this.mode === "complete" && [...allOperators(plan)].filter(readsStream).some(groupingKeys);
      return seesAllRows ? undefined : globalLimit(this.input(plan.input, required), plan.count);
    }
    if (plan.kind !== "external" || !plan.source.stateful) return undefined;
    const { stateful } = plan.source;
    const [input] = plan.inputs;
    const eventTime = eventTimePlace(input.plan, input.columns.slice(stateful.keyCount), this.settings);
    return groupState(
      stateful,
      this.relation(input),
      plan.columns,
      eventTime === undefined ? undefined : stateful.keyCount + eventTime,
    );
  }

  private aggregation(written: Aggregate, required: RequiredColumns): StatefulOperator {
    const aggregates = written.aggregates.filter(({ column }) => required.has(column));
    if (aggregates.some(({ expression }) => expression.name === GROUP_ARGUMENTS))
      throw analysisError(
        "_LEGACY_ERROR_TEMP_3067",
        "Streaming aggregation doesn't support group aggregate pandas UDFs.",
      );
    const session = written.keys.find(({ expression }) => isSessionWindow(expression));
    if (session && written.keys.length === 1)
      throw analysisError(
        "_LEGACY_ERROR_TEMP_3068",
        "Global aggregation with session window in streaming query is not supported.",
      );
    const ordered = session ? [...written.keys.filter((key) => key !== session), session] : written.keys;
    const keys = [...ordered.map(({ column }) => column), ...(written.sets ? [written.sets.id] : [])];
    const eventTime = eventTimePlace(written, keys, this.settings);
    if (this.mode === "append" && (eventTime === undefined || (session && eventTime !== keys.length - 1))) {
      const parameters = { outputMode: "Append", statefulOperator: "aggregations" };
      throw analysisError(
        "UNSUPPORTED_STREAMING_OPERATOR_WITHOUT_WATERMARK",
        "In append mode, every aggregation of a stream needs a watermark on one of its keys.",
        parameters,
      );
    }
    const used = new RequiredColumns();
    used.add(expressionsOf({ ...written, aggregates }));
    const parts = new PartialAggregation({ ...written, aggregates, input: this.plan(written.input, used) }, keys);
    return session
      ? sessionAggregation(parts, eventTime === keys.length - 1, this.mode)
      : aggregation(parts, eventTime, this.mode);
  }

  /** As in Spark, `dropDuplicates` drops no late rows if nothing uses their event time. */
  private deduplication(plan: PlanOfKind<"deduplicate">, required: RequiredColumns): StatefulOperator {
    const keys = [...new Map(plan.keys.map((key) => [key.id, key])).values()];
    const times = eventTimeColumns(plan.input);
    const isWithinWatermark = plan.form === "withinWatermark";
    if (isWithinWatermark && !times.some(required.has) && !keys.some(isEventTime)) required.add(times.slice(-1));
    const input = this.input(plan.input, required, keys);
    const eventTime = eventTimePlace(plan.input, input.columns, this.settings);
    if (!isWithinWatermark || eventTime === undefined)
      return deduplication({ input, keyCount: keys.length, eventTime });
    const delayMs = times.flatMap((time) =>
      time.id === input.columns[eventTime].id ? (watermarkDelayOf(time) ?? []) : [],
    )[0];
    return deduplicationWithinWatermark({ input, keyCount: keys.length, eventTime }, delayMs);
  }

  private join(join: Join, required: RequiredColumns): StatefulOperator {
    required.add(expressionsOf(join));
    const [left, right] = [join.left, join.right].map((side) => {
      const relation = this.input(side, required);
      return { relation, eventTime: eventTimePlace(side, relation.columns, this.settings) };
    });
    return new SymmetricHashJoin(join, { left, right }, createBinder(this.settings));
  }
}

/** DISTINCT and UNION as aggregations that define the same columns. A view gives their input's other ids. */
function asAggregate(plan: Plan): Aggregate {
  if (plan.kind === "aggregate") return plan;
  const written = plan.kind === "deduplicate" ? plan.keys : definedColumns(plan);
  const columns = [...new Map(written.map((column) => [column.id, column])).values()];
  const rows = plan.kind === "deduplicate" ? plan.input : plan.kind === "setOperation" ? { ...plan, all: true } : plan;
  const input = freshUse({ plan: rows, columns });
  const keys = columns.map((column, i) => ({ column, expression: input.columns[i] }));
  return { kind: "aggregate", input: input.plan, keys, aggregates: [] };
}
