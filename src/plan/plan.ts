import type { QueryError } from "../errors/query-error.js";
import type { Batch } from "../types/batch.js";
import type { DataType } from "../types/data-type.js";
import type { Row } from "../types/value.js";
import type { AggregateCall, Call, Column, Expression, SortKey, WindowCall } from "./expression.js";
import type { StatefulFunction, StreamMark } from "./stream-marks.js";

/** A plan and the columns of it that are the answer. */
export interface Relation {
  readonly plan: Plan;
  readonly columns: readonly Column[];
  /** The partitions that the query has asked for, and the column that says which one a row is in. A write keeps them apart. */
  readonly partitions?: Partitions;
}

export interface Partitions {
  /** Absent for a source that decides only when the query runs. */
  readonly count?: number;
  readonly id: Column;
}

/**
 * A query after analysis. Operators define columns and never list the ones that pass through: every column defined
 * below an operator may be used above it, unless the operator says that it hides them. Which ones users can name is the
 * analyzer's business, and executors drop the unused. So a chain of n operators has size n, however wide the rows are.
 */
export type Plan =
  /** `isHeld` marks the rows of a cache or a checkpoint, which are no local relation to Spark. */
  | {
      readonly kind: "rows";
      readonly columns: readonly Column[];
      readonly rows: LocalRows;
      readonly isHeld?: true;
    }
  | {
      readonly kind: "range";
      readonly column: Column;
      readonly start: bigint;
      readonly end: bigint;
      readonly step: bigint;
    }
  | { readonly kind: "scan"; readonly columns: readonly Column[]; readonly scan: EngineScan }
  /** Rows made by code outside the engine from the rows of its inputs, which it hides. */
  | {
      readonly kind: "external";
      readonly columns: readonly Column[];
      readonly inputs: readonly Relation[];
      readonly source: RowSource;
      /** For a source that can `planScan`, what the optimizer has found that the query needs of it. */
      readonly requiredColumns?: readonly Column[];
      readonly pushedFilters?: readonly Expression[];
      readonly isLimited?: true;
      readonly limit?: number;
    }
  /** Adds columns. Each definition may use those before it. */
  | {
      readonly kind: "compute";
      readonly input: Plan;
      readonly definitions: readonly Definition[];
      readonly roundRobin?: RoundRobin;
      /** Set where every column is computed for every row, used or not. See the rule ConvertToLocalRelation. */
      readonly isEager?: true;
      readonly mark?: StreamMark;
    }
  | { readonly kind: "filter"; readonly input: Plan; readonly condition: Expression }
  /** Adds the fields of each struct in an array, a row for each. `outer` keeps rows whose array is empty or NULL. */
  | {
      readonly kind: "generate";
      readonly input: Plan;
      readonly array: Expression;
      readonly columns: readonly Column[];
      readonly outer: boolean;
    }
  | Aggregate
  | (Reordering & {
      readonly kind: "window";
      readonly input: Plan;
      readonly definitions: readonly Definition<WindowCall>[];
    })
  | (Reordering & { readonly kind: "sort"; readonly input: Plan; readonly keys: readonly SortKey[] })
  | { readonly kind: "limit"; readonly input: Plan; readonly offset: number; readonly count?: number }
  | { readonly kind: "tail"; readonly input: Plan; readonly count: number }
  /** Keeps the first row for each value of the keys. It `picks` if other columns come with them. */
  | (Reordering & {
      readonly kind: "deduplicate";
      readonly input: Plan;
      readonly keys: readonly Column[];
      readonly picks: boolean;
      /** Set for SQL's DISTINCT and for `dropDuplicatesWithinWatermark`, which a stream runs in ways of their own. */
      readonly form?: "distinct" | "withinWatermark";
    })
  | Join
  /** Hides its inputs, whose columns have the types of `columns`, by position. */
  | (Reordering & {
      readonly kind: "setOperation";
      readonly operator: SetOperator;
      readonly all: boolean;
      readonly inputs: readonly Relation[];
      readonly columns: readonly Column[];
    })
  /**
   * Gives a relation's columns new ids and hides the rest, so that a view or CTE can be used many times.
   * Uses that are `shared` and hold the same relation object see the same rows, even random ones.
   */
  | {
      readonly kind: "view";
      readonly relation: Relation;
      readonly columns: readonly Column[];
      readonly shared: boolean;
    }
  | Recursion
  /** The rows that the enclosing recursion with this `id` made in its last round. */
  | { readonly kind: "previousRound"; readonly id: number; readonly columns: readonly Column[] };

export type PlanOfKind<K extends Plan["kind"]> = Extract<Plan, { kind: K }>;

export interface Definition<E extends Expression = Expression> {
  readonly column: Column;
  readonly expression: E;
}

/** An operator that the engine would otherwise let give its rows in any order. See the rule EnsureRowOrder. */
interface Reordering {
  readonly keepsOrder?: true;
}

/** Marks a projection whose one definition hands rows to partitions in turn. Spark first sorts each of its input's. */
export interface RoundRobin {
  /** What it sorts by: a call with each column as an argument. */
  readonly hash: Call;
  /** The partition that a row comes from, if there are several. */
  readonly source?: Column;
}

/** Hides its input. With no keys and at most one set it gives one row, even for no input. */
export interface Aggregate extends Reordering {
  readonly kind: "aggregate";
  readonly input: Plan;
  readonly keys: readonly Definition[];
  readonly aggregates: readonly Definition<AggregateCall>[];
  /** `members` holds indexes into `keys`. `id` is a BIGINT with a bit set for each key left out, the last key lowest. */
  readonly sets?: { readonly members: readonly (readonly number[])[]; readonly id: Column };
}

export type JoinType = "inner" | "cross" | "left" | "right" | "full" | "semi" | "anti";
export type SetOperator = "union" | "intersect" | "except";

/** Semi and anti joins hide the right side. A lateral join's right side may use the columns of its left. */
export interface Join extends Reordering {
  readonly kind: "join";
  readonly type: JoinType;
  readonly left: Plan;
  readonly right: Plan;
  readonly condition?: Expression;
  readonly lateral: boolean;
  /** The side that Spark would broadcast, if one is small enough. The rows then keep the order of the other. */
  readonly buildSide?: "left" | "right";
}

/** A recursive CTE: the anchor's rows, then the step's, again and again until it gives none. Hides both. */
export interface Recursion {
  readonly kind: "recursion";
  readonly id: number;
  readonly anchor: Relation;
  readonly step: Relation;
  readonly columns: readonly Column[];
  readonly maxLevels: number;
  /** The number of rows after which no round starts, and whether getting there is an error. Absent for no limit. */
  readonly stop?: { readonly rows: number; readonly fails: boolean };
}

export interface RowSource {
  /** What `explain` calls it. */
  readonly description: string;
  /** The files it reads, if any. */
  readonly files?: readonly string[];
  /** Whether it reads with its session's keys or token, though `files` names nothing on S3. */
  readonly holdsCredentials?: boolean;
  /** For a source that follows a table as it changes: gives a new value once cached rows are out of date. */
  readonly revision?: () => string | undefined;
  /** For files: their size, as stored. */
  readonly bytes?: number;
  /** For files: those of the operator's columns that give `input_file_name` and its kin, under those names. */
  readonly origin?: readonly Column[];
  /** For files: a plan that defines the same columns and meets the need. The executor runs it in this operator's place. */
  readonly planScan?: (need: ScanPushdown, signal: AbortSignal) => Promise<Plan>;
  /** Marks a source of `spark.readStream`, which only a streaming query can read. */
  readonly isStream?: true;
  /** Whether that plan answers for the conditions, so that the optimizer moves them there and keeps no copy. */
  readonly appliesFilters?: boolean;
  /** Whether `explain` needs that plan to tell which conditions the source takes. */
  readonly choosesFilters?: boolean;
  /** For `applyInPandasWithState`: what a streaming query calls in place of `produce`. */
  readonly stateful?: StatefulFunction;
  produce(inputs: readonly AsyncIterable<Batch>[], signal: AbortSignal): AsyncIterable<Batch>;
}

/** What a query needs of an operator's rows. */
export interface ScanPushdown {
  /** The ids of the columns that must be right. */
  readonly columns: ReadonlySet<number>;
  /** Rows that fail one may be left out. Their constants are folded. */
  readonly conditions: readonly Expression[];
  /** Whether only the first rows will be taken. */
  readonly isLimited: boolean;
  /** How many that is, of those that meet the conditions. */
  readonly limit?: number;
}

/** Data that the engine reads by itself. */
export interface EngineScan {
  /** What `explain` calls it. */
  readonly description: string;
  readonly files?: readonly string[];
  /** The size of the data, as stored. */
  readonly bytes: number;
  /** The number of rows, where that is known without reading them. */
  readonly rows?: number;
  /** For the metrics of a scan that has no `rows`. Nothing else depends on it. */
  readonly reportedRows?: number;
  lower(text: ScanText, wantsPosition: boolean): TableSql;
  /** After the engine has failed in a way that it does not explain: throws the error if this data is the cause. */
  diagnose?(): Promise<void>;
  /** A slower operator with the same columns, which also reads strings that are not valid UTF-8. */
  readonly ownScan?: () => Plan;
}

/** Engine SQL: what to read from, and an expression over it for each of an operator's columns. */
export interface TableSql {
  readonly from: string;
  readonly columns: readonly string[];
  /** A BIGINT that grows from row to row, where the engine has one without counting. */
  readonly position?: string;
}

/** The only way for users' names, values and paths to reach engine SQL. */
export interface SqlText {
  string(text: string): string;
  identifier(name: string): string;
  /** The engine type that holds values of a Spark type. */
  type(type: DataType): string;
}

export interface ScanText extends SqlText {
  /** Fails the query when a row reaches it. */
  raise(error: QueryError): string;
}

/** Many rows from a client stay in the Arrow streams that they came in, which the engine loads far more quickly. */
export type LocalRows = readonly Row[] | { readonly length: number; readonly streams: readonly Uint8Array[] };
