// How a table takes UPDATE, DELETE and MERGE. The runtime resolves the statement and finds the rows that change; the
// table says which rows there are, and stores the changes. Spark's SupportsRowLevelOperations is the model.
import type { QueryError } from "../errors/query-error.js";
import type { Binder } from "../functions/definition.js";
import type { Column, Expression } from "../plan/expression.js";
import type { Plan, Relation } from "../plan/plan.js";
import type { RowAction, RowChange } from "../plan/row-change.js";
import type { DataType, Field } from "../types/data-type.js";

type Path = readonly string[];

export type RowLevelInfo = Pick<RowChange, "operation" | "evolvesSchema">;

/** One statement's work on one version of a table. Nobody sees any of it before `commit`. */
export interface RowLevelOperation {
  /** Where it departs from Spark's own. */
  readonly rules: Partial<RowChangeRules>;
  /** Carries the statement out if that needs no rows, as for a DELETE of whole partitions, and gives its output. */
  fromMetadata(change: ResolvedRowChange): Promise<Relation | undefined>;
  /** The table's rows, under the given columns. Files in which no row passes all the filters may be left out. */
  scan(columns: readonly Column[], filters: readonly Expression[]): Promise<IdentifiedRows>;
  /** Gives the statement's output. If it fails, it drops what it has written. */
  commit(change: ResolvedRowChange, changed: ChangedRows): Promise<Relation>;
}

/** The parts of analysis in which table formats differ. */
export interface RowChangeRules {
  /** Present if the statement may add columns. Gives the table's, once it has taken in those that the source brings. */
  readonly evolve?: (incoming: readonly Field[]) => readonly Field[];
  /** A value as a column or field stores it. Any fields that the value lacks come from `previous`, if that is given. */
  convert(value: Expression, target: Field, binder: Binder, previous?: Expression): Expression;
  /** Fails for what the format does not allow, such as a subquery in a condition. */
  check(change: ResolvedRowChange): void;
  errorFor(fault: RowChangeFault): QueryError;
}

export type RowChangeFault =
  /** A name in a MERGE: in its ON if there is no `action`, and else in that clause. */
  | {
      readonly kind: "unresolved";
      readonly cause: QueryError;
      readonly action?: RowAction["action"];
      readonly isCondition: boolean;
      readonly candidates: readonly Path[];
    }
  /** A clause follows one of its kind that has no condition. */
  | { readonly kind: "unreachableClause"; readonly rows: RowAction["rows"] }
  | { readonly kind: "assignedTwice"; readonly action: RowAction["action"]; readonly columns: readonly Path[] }
  | { readonly kind: "nestedInsert"; readonly column: Path }
  | { readonly kind: "notStruct"; readonly column: Path; readonly type: DataType }
  | { readonly kind: "overflow"; readonly cause: QueryError }
  | { readonly kind: "multipleMatches" };

/** A `RowChange` after analysis. */
export interface ResolvedRowChange {
  readonly operation: RowChange["operation"];
  /** One for each column that the table has now. */
  readonly target: readonly Column[];
  /** The columns that it will have. */
  readonly schema: readonly Field[];
  readonly source?: { readonly relation: Relation; readonly on: Expression };
  readonly actions: readonly ResolvedAction[];
}

export interface ResolvedAction extends Pick<RowAction, "rows" | "action"> {
  readonly condition?: Expression;
  /** The new row, with a value for each column of `schema`. A delete has none. */
  readonly values: readonly Expression[];
  /** The places of the columns that the statement itself sets. */
  readonly assigned: ReadonlySet<number>;
}

/** A row is known by its file, as an INT of the table's choosing, and its position there, as a BIGINT. */
export interface IdentifiedRows {
  readonly plan: Plan;
  readonly file: Column;
  readonly position: Column;
}

/** The rows that change, computed once and held. One that is inserted has no file, and one that is deleted no values. */
export interface ChangedRows extends IdentifiedRows {
  /** The place in `actions` of the one that applies. */
  readonly action: Column;
  readonly values: readonly Column[];
  /** How many rows each action changes. */
  readonly counts: readonly number[];
  /** How many rows change in each file that has any. */
  readonly countsByFile: ReadonlyMap<number, number>;
  /** Whether any row of the table met a MERGE's clauses, even if none of them applied. */
  readonly hasMatches: boolean;
  readonly sourceRows: number;
  readonly times: { readonly source: number; readonly scan: number };
}
