import type { Binder } from "../functions/definition.js";
import type { Column, Expression, ExternalCall, SortKey } from "../plan/expression.js";
import type { ExpressionNode } from "../plan/expression-node.js";
import type { Plan, Relation } from "../plan/plan.js";
import type { PythonFunction } from "../plan/python-function.js";
import type { FileReadNode, NodeOfKind, Options, RelationNode } from "../plan/relation-node.js";
import type { GroupStateOptions } from "../plan/stream-marks.js";
import type { DataType, Field } from "../types/data-type.js";
import type { Settings } from "../types/settings.js";
import type { Row, Value } from "../types/value.js";
import type { Scope } from "./names/scope.js";

type Names = readonly string[];

/** Everything outside a query that its meaning depends on. A lookup that is absent finds nothing. */
export interface AnalysisContext {
  readonly settings: Settings;
  readonly session: Binder["session"];
  /** A view, a table, or files as in ``parquet.`path` ``. */
  findRelation?(name: Names, options: Options): NamedRelation | undefined | Promise<NamedRelation | undefined>;
  /** The same for `readStream.table`. */
  findStream?(name: Names, options: Options): Promise<NamedRelation | undefined>;
  /** Finds a user's function by its name as written. Gives nothing if a built-in function takes precedence. */
  findFunction?(name: Names): SessionFunction | undefined;
  /**
   * Finds a session variable. For a name that matches no column, it is called with each prefix, such as `v`,
   * `session.v` or `system.session.v`.
   */
  findVariable?(name: Names): Variable | undefined;
  /** The keywords that `sql_keywords()` lists. */
  keywords?(): readonly { readonly keyword: string; readonly reserved: boolean }[];
  readFiles(node: FileReadNode): Promise<StoredRelation>;
  parseText(node: NodeOfKind<"parseText">, input: Relation): Promise<Relation>;
  /** Runs a query whose rows decide a schema, as for a pivot. */
  collect(relation: Relation): Promise<Row[]>;
  /** Called for each DataFrame in the query. For a cached one, gives what makes a plan that may read the cached rows. */
  cacheMarker?(planId: bigint, query: RelationNode): ((relation: Relation) => Plan) | undefined;
  /** Called for each DataFrame in the query, after those that it was made from. */
  noteDataFrame?(planId: bigint, scope: Scope): void;
  /** In a classic session, a seed that stays the same for as long as the DataFrame with this plan id lives. */
  seedOf?(planId: bigint): bigint | undefined;
  /** Called for each `observe` in the query, once analysis has succeeded. */
  observe?(observation: Observation): void;
  readonly python?: PythonBinder;
}

export interface StoredRelation extends Relation {
  /** Columns such as `_metadata`, which the plan defines but `*` leaves out. */
  readonly metadata?: readonly Column[];
}

export type NamedRelation = {
  /** The qualifier of its columns: `["v"]` for a temporary view; catalog, database and name for a table. */
  readonly qualifier: Names;
  /** Called for each use. Like `AnalysisContext.cacheMarker`, it gives a plan that may read cached rows. */
  use?(relation: Relation): Plan;
  /** For the view of a DataFrame: its plan id. */
  readonly planId?: bigint;
  /** For the view of a classic DataFrame: the DataFrame that a column first appeared in. */
  originOf?(column: string): bigint | undefined;
} & (
  | { readonly kind: "relation"; readonly relation: StoredRelation }
  /** A SQL view, which is analysed anew at each use. */
  | {
      readonly kind: "view";
      readonly query: RelationNode;
      /** The settings and current database that the view was created under, if it keeps them. */
      readonly context?: AnalysisContext;
      /** The columns that the view was created with. Without it, the view has whatever its query now gives. */
      readonly schema?: ViewSchema;
    }
);

export interface ViewSchema {
  readonly fields: readonly Field[];
  /** For each field, the column of the query that gives it. */
  readonly sourceNames: Names;
  /** The casts that keep a field's type when the query's has changed. With none, the view's type changes too. */
  readonly casts: "any" | "widening" | "none";
}

export interface Variable {
  readonly name: string;
  /** For a variable of a script, that of its block. */
  readonly label?: string;
  readonly type: DataType;
  readonly value: Value;
}

export type SessionFunction = { readonly temporary: boolean } & (
  | SqlFunction
  | CallerFunction
  | { readonly kind: "python" | "pythonTable"; readonly function: PythonFunction }
);

/** A function of the program that embeds the runtime, as a local session of the SDK does. */
export interface CallerFunction {
  readonly kind: "caller";
  readonly name: string;
  readonly parameterTypes: readonly DataType[];
  readonly type: DataType;
  readonly deterministic: boolean;
  readonly source: ExternalCall["source"];
}

export interface SqlFunction {
  readonly kind: "sql";
  /** The whole name, as generated column names show it. */
  readonly name: Names;
  readonly parameters: readonly { readonly name: string; readonly type: DataType; readonly default?: ExpressionNode }[];
  /**
   * The body of a scalar function that returns a query is a scalar subquery. Where no type or fields are declared, they
   * are inferred from the body.
   */
  readonly body:
    | { readonly kind: "scalar"; readonly expression: ExpressionNode; readonly type?: DataType }
    | { readonly kind: "table"; readonly query: RelationNode; readonly fields?: readonly Field[] };
  /** The settings and current database that it was made under. */
  readonly context?: AnalysisContext;
}

export interface Observation {
  readonly name: string;
  readonly planId?: bigint;
  /** One row, with a column for each metric. */
  readonly metrics: Relation;
}

export interface PythonArgument {
  readonly name?: string;
  readonly value: Expression;
}

export interface PythonTableArgument {
  readonly name?: string;
  /** Its plan also defines the columns that the keys use. */
  readonly table: Relation;
  readonly partitionBy: readonly Expression[];
  readonly orderBy: readonly SortKey[];
  readonly singlePartition: boolean;
}

/** Where a row stands in its window, and the arguments that it brings. */
export interface PythonFrame {
  readonly keys: readonly Expression[];
  /** The row's number in its partition, from 1. */
  readonly position: Expression;
  /** How many rows of the partition there are up to the end of the frame, and how many in the frame. */
  readonly end: Expression;
  readonly size: Expression;
  readonly args: readonly Expression[];
}

/** Turns Python functions into `external` expressions and operators. */
export interface PythonBinder {
  /** An aggregate function gives an `external` call of one built-in aggregate, `GROUP_ARGUMENTS`. */
  call(fn: PythonFunction, args: readonly PythonArgument[], binder: Binder): Expression;
  /** Makes the call of an aggregate function one for each row's frame. */
  overWindow(call: ExternalCall, frame: PythonFrame, binder: Binder): Expression;
  /** With a `partition`, the function is called once for each value of that column. */
  map(fn: PythonFunction, input: Relation, partition: Column | undefined, binder: Binder): Relation;
  /** Each input's plan also defines its keys. */
  groupMap(fn: PythonFunction, inputs: readonly (Relation & { keys: readonly Column[] })[], binder: Binder): Relation;
  groupMapWithState(
    fn: PythonFunction,
    input: Relation & { keys: readonly Column[] },
    state: GroupStateOptions,
    binder: Binder,
  ): Relation;
  /** In a lateral join the arguments may use the columns of the left side. */
  tableFunction(
    fn: PythonFunction,
    args: readonly (PythonArgument | PythonTableArgument)[],
    binder: Binder,
    /** Waits for something slow, such as the function's `analyze` method, by repeating the analysis. See `Loader`. */
    load: <T>(start: () => Promise<T>) => T,
  ): Relation;
}
