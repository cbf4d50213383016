import type { Origin } from "../errors/origins.js";
import type { DataType } from "../types/data-type.js";
import type { Settings } from "../types/settings.js";
import type { Value } from "../types/value.js";
import type { Relation, RowSource } from "./plan.js";

/** An expression after analysis: every name resolved, every cast explicit. */
export type Expression = Literal | Column | Call | Lambda | Subquery | AggregateCall | WindowCall | ExternalCall;

interface Typed {
  readonly type: DataType;
  readonly nullable: boolean;
  /** How Spark prints it in a generated column name or an error. It has no bearing on the value. */
  readonly display: string;
  /** Set on a call as the user wrote it, if Spark's analyzer does not take it for a constant. */
  readonly folds?: Folding;
}

/** When Spark counts a call on constants as one: once it is `replaced` by others, `late` in optimizing, or `never`. */
export type Folding = "replaced" | "late" | "never";

export interface Literal extends Typed {
  readonly kind: "literal";
  readonly value: Value;
}

/** A column of a plan or a parameter of a lambda. The id alone identifies it; `display` is its name. */
export interface Column extends Typed {
  readonly kind: "column";
  readonly id: number;
  /** A JSON object, as text. */
  readonly metadata?: string;
}

/** What all calls of built-in functions share. */
export interface Invocation extends Typed {
  /** The main name of a definition in the registry. */
  readonly name: string;
  readonly args: readonly Expression[];
  readonly settings: Settings;
  /** Where it was written, for the errors that rows cause. */
  readonly origin?: Origin;
}

export interface Call extends Invocation {
  readonly kind: "call";
  /** False when this call itself, like `rand`, may give two answers for the same arguments. */
  readonly deterministic: boolean;
  /** For a random function that the user gave no seed. Analysis fixes it, so that every use of a view agrees. */
  readonly seed?: bigint;
  /** Added to the seed, the user's too, so that each micro-batch of a stream gets other values. */
  readonly seedOffset?: bigint;
  /** Set when an added last argument gives the row's partition, for a function that starts anew in each. */
  readonly partitioned?: true;
  /** For a function that `sharesState`: an object that the optimizer gives to all its calls in one query. */
  readonly stateKey?: object;
  /** Set where Spark interprets a call whose definition tells that apart from generated code. */
  readonly interpreted?: true;
}

/** An argument of a higher-order function. Its type is the body's. */
export interface Lambda extends Typed {
  readonly kind: "lambda";
  readonly parameters: readonly Column[];
  readonly body: Expression;
}

/** The query is correlated where it uses a column that only an enclosing plan defines. */
export interface Subquery extends Typed {
  readonly kind: "subquery";
  readonly test: "scalar" | "exists" | "in";
  readonly query: Relation;
  /** For IN, one value for each of the query's columns and of the same type. */
  readonly values: readonly Expression[];
  /** For IN, the answer in place of NULL. */
  readonly ifUnknown?: boolean;
  /** Whether it names a column of the query that it is written in, which limits where it may stand. */
  readonly namesOuter?: boolean;
}

/** In a finished plan it stands only directly in an `aggregate` operator or a window call. */
export interface AggregateCall extends Invocation {
  readonly kind: "aggregate";
  readonly distinct: boolean;
  /** How many partial results Spark would merge. A window frame has none. */
  readonly partitions?: number;
  readonly filter?: Expression;
  /** Set when the strings of its arguments and its result are in their byte form. */
  readonly onByteForms?: true;
  /** Set when nothing can see the order of the values that it collects. See the rule EliminateCollectionOrder. */
  readonly anyOrder?: true;
  /** WITHIN GROUP. */
  readonly orderBy: readonly SortKey[];
}

/** In a finished plan it stands only directly in a `window` operator. */
export interface WindowCall extends Typed {
  readonly kind: "window";
  /** An aggregate, or a call of a window function such as `rank`. */
  readonly function: AggregateCall | Call;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  readonly frame: Frame;
}

/** A function that runs outside the evaluator, a batch at a time, such as a Python UDF. */
export interface ExternalCall extends Typed {
  readonly kind: "external";
  readonly args: readonly Expression[];
  readonly deterministic: boolean;
  /** Reads one input, the arguments, and gives one column with a row for each of its rows. */
  readonly source: RowSource;
  /** Set where a row's result depends on other rows, as over a window. */
  readonly readsAllRows?: true;
}

export interface SortKey {
  readonly expression: Expression;
  readonly ascending: boolean;
  readonly nullsFirst: boolean;
}

export function ascending(expression: Expression): SortKey {
  return { expression, ascending: true, nullsFirst: true };
}

export interface Frame {
  readonly unit: "rows" | "range";
  readonly start: FrameBound;
  readonly end: FrameBound;
}

export type FrameBound =
  | { readonly kind: "unbounded" | "currentRow" }
  /** In a ROWS frame; negative before the current row. */
  | { readonly kind: "rows"; readonly offset: number }
  /** In a RANGE frame: the sort key at the frame's edge, computed from the current row, in the key's own type. */
  | { readonly kind: "value"; readonly edge: Expression; readonly offset: Expression };

let lastColumnId = 0;

export function newColumn(name: string, type: DataType, nullable: boolean, metadata?: string): Column {
  return { kind: "column", id: ++lastColumnId, display: name, type, nullable, metadata };
}

/** A new column that can hold the values of an expression. */
export function columnFor({ display, type, nullable }: Expression): Column {
  return newColumn(display, type, nullable);
}
