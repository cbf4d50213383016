import { internalError } from "../errors/query-error.js";
import type { Binder } from "../functions/definition.js";
import {
  type Column,
  type Expression,
  type Frame,
  newColumn,
  type SortKey,
  type WindowCall,
} from "../plan/expression.js";
import { fingerprint } from "../plan/fingerprint.js";
import type { Definition, Plan, Relation } from "../plan/plan.js";
import { usedColumns } from "../plan/references.js";
import { mapChildren } from "../plan/traversal.js";
import type { DataType } from "../types/data-type.js";
import { hasWindow } from "./aggregation/aggregate-calls.js";
import { withRepeatedCallsShared } from "./python/repeated-calls.js";

export function defined(name: string, expression: Expression, metadata?: string): Definition {
  return { column: newColumn(name, expression.type, expression.nullable, metadata), expression };
}

export function computed(input: Plan, definitions: readonly Definition[]): Plan {
  return definitions.length === 0 ? input : { kind: "compute", input, definitions };
}

/** A relation of these expressions over a plan. */
export function projected(input: Plan, definitions: readonly Definition[]): Relation {
  return { plan: computed(input, definitions), columns: definitions.map(({ column }) => column) };
}

/** The rows of all these relations, whose columns have the same types. */
export function unionAll(inputs: readonly Relation[]): Relation {
  if (inputs.length === 1) return inputs[0];
  const columns = inputs[0].columns.map(({ display, type }) => newColumn(display, type, true));
  return { columns, plan: { kind: "setOperation", operator: "union", all: true, inputs, columns } };
}

/** A window call that the analyzer makes itself. */
export function windowOver(
  call: Expression,
  partitionBy: readonly Expression[],
  orderBy: readonly SortKey[],
  frame: Frame,
): WindowCall {
  if (call.kind !== "aggregate" && call.kind !== "call") throw internalError(`${call.display} takes no window.`);
  const { type, nullable, display } = call;
  return { kind: "window", function: call, partitionBy, orderBy, frame, type, nullable, display };
}

export function castColumns(relation: Relation, types: readonly DataType[], binder: Binder): Relation {
  const definitions: Definition[] = [];
  const columns = relation.columns.map((column, i): Column => {
    const cast = binder.cast(column, types[i]);
    return cast === column ? column : definitions[definitions.push(defined(column.display, cast)) - 1].column;
  });
  return definitions.length === 0 ? relation : { plan: computed(relation.plan, definitions), columns };
}

/**
 * Builds projections, filters and generators on a plan, and moves their window calls into Window operators below them.
 */
export class PlanBuilder {
  private windows = new Map<string, Definition<WindowCall>>();
  private definitions: Definition[] = [];

  constructor(private plan: Plan) {}

  define({ column, expression }: Definition): void {
    const plain = this.withoutWindows(expression);
    this.definitions.push({ column, expression: plain });
  }

  filter(condition: Expression): void {
    const plain = this.withoutWindows(condition);
    this.plan = { kind: "filter", input: this.finish(), condition: plain };
  }

  generate(generator: Expression, columns: readonly Column[], outer: boolean): void {
    const array = this.withoutWindows(generator);
    this.plan = { kind: "generate", input: this.finish(), array, columns, outer };
  }

  finish(): Plan {
    if (this.windows.size > 0) {
      this.plan = { kind: "window", input: this.plan, definitions: bySpecification([...this.windows.values()]) };
      this.windows = new Map();
    }
    this.plan = computed(this.plan, withRepeatedCallsShared(this.plan, this.definitions));
    this.definitions = [];
    return this.plan;
  }

  private withoutWindows(expression: Expression): Expression {
    const visit = (part: Expression): Expression => {
      const rewritten = mapChildren(part, visit);
      return rewritten.kind === "window" ? this.windowColumn(rewritten) : rewritten;
    };
    return hasWindow(expression) ? visit(expression) : expression;
  }

  private windowColumn(call: WindowCall): Column {
    const used = usedColumns(call);
    if ([...this.definitions, ...this.windows.values()].some(({ column }) => used.has(column.id))) this.finish();
    const print = fingerprint(call);
    const definition = this.windows.get(print) ?? { ...defined(call.display, call), expression: call };
    this.windows.set(print, definition);
    return definition.column;
  }
}

/** Spark computes windows of one specification together, in the order they first appear, which decides the rows' order. */
function bySpecification(definitions: readonly Definition<WindowCall>[]): Definition<WindowCall>[] {
  const groups = new Map<string, Definition<WindowCall>[]>();
  for (const definition of definitions) {
    const { partitionBy, orderBy } = definition.expression;
    const order = orderBy.map((key) => [fingerprint(key.expression), key.ascending, key.nullsFirst]);
    const specification = `${partitionBy.map((key) => fingerprint(key))} / ${order}`;
    groups.set(specification, [...(groups.get(specification) ?? []), definition]);
  }
  return [...groups.values()].flat();
}

/** The keys and then the aggregates, with a row for each group. */
export function aggregated(input: Plan, by: readonly Column[], calls: readonly Expression[]): Relation {
  const keys = by.map((key) => defined(key.display, key));
  const aggregates = calls.map((call) => {
    if (call.kind !== "aggregate") throw internalError(`${call.display} is no aggregate.`);
    return { ...defined(call.display, call), expression: call };
  });
  const columns = [...keys, ...aggregates].map(({ column }) => column);
  return { plan: { kind: "aggregate", input, keys, aggregates }, columns };
}
