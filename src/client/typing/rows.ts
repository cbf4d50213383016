import type { ArgumentValue, OutputName } from "./columns.js";
import type { Resolve } from "./deferred.js";
import type { Stored } from "./values.js";

/** A row whose columns the compiler does not know. */
export type Row = Record<string, unknown>;

/**
 * One column of a row type. Each step takes its row apart into a union of these and builds a new one, so that no row
 * type refers to the one before it, and a long pipeline costs no more per step than a short one.
 */
export interface Cell<Name extends string, Value> {
  readonly name: Name;
  readonly value: Value;
}

type AnyCell = Cell<string, unknown>;

/** A type that is taken out of an interface has no alias, so errors and editors show its columns and not its making. */
interface Built<Cells> {
  readonly row: { [C in Extract<Cells, AnyCell> as C["name"]]: string extends C["name"] ? unknown : C["value"] } & {};
}

export type RowOf<Cells> = Built<Cells>["row"];

type KnownNames<R> = keyof { [Name in keyof R as string extends Name ? never : Name]: 0 };
type CellAt<R, Name> = Name extends keyof R & string ? Cell<Name, R[Name]> : never;
type CellsOf<R> = CellAt<R, KnownNames<R>> | (string extends keyof R ? AnyCell : never);

/** A name that is only known at run time could be any column, so it leaves none known. */
type Except<Cells, Names> = string extends Names ? AnyCell : Cells extends { name: Names } ? never : Cells;
type Nullable<Cells> = Cells extends Cell<infer Name, infer Value> ? Cell<Name, Value | null> : never;

type Computed<R, C> = C extends unknown
  ? OutputName<C> extends "*"
    ? CellsOf<R>
    : Cell<OutputName<C> & string, Resolve<ArgumentValue<C>, R>>
  : never;

/** An array of names, unlike a list written out, does not say which of them it holds. */
type ComputedAll<R, Columns extends readonly unknown[]> = number extends Columns["length"]
  ? AnyCell
  : Computed<R, Columns[number]>;

export type Selected<R, Columns extends readonly unknown[]> = Built<ComputedAll<R, Columns>>["row"];

type Assigned<R, Columns, Name> = Name extends keyof Columns & string
  ? Cell<Name, Resolve<ArgumentValue<Columns[Name]>, R>>
  : never;

export type WithColumns<R, Columns> = Built<
  Except<CellsOf<R>, keyof Columns> | Assigned<R, Columns, keyof Columns>
>["row"];

export type Dropped<R, Names> = Built<Except<CellsOf<R>, Names>>["row"];

type RenamedCell<Cells, Names> =
  Cells extends Cell<infer Name, infer Value>
    ? Name extends keyof Names
      ? Cell<Names[Name] & string, Value>
      : Cells
    : never;

export type Renamed<R, Names> = string extends keyof Names
  ? Row
  : RowOf<RenamedCell<CellsOf<R> | Exclude<CellAt<R, keyof Names>, CellsOf<R>>, Names>>;

/** How rows were grouped. Subtotals have NULL keys, and a pivot names its columns after the data. */
export type Grouping = "plain" | "subtotals" | "pivot";

export type Aggregated<
  R,
  Keys extends readonly unknown[],
  How extends Grouping,
  Columns extends readonly unknown[],
> = Built<
  | (How extends "subtotals" ? Nullable<ComputedAll<R, Keys>> : ComputedAll<R, Keys>)
  | (How extends "pivot" ? AnyCell : ComputedAll<R, Columns>)
>["row"];

type LeftJoin = "left" | "left_outer";
type RightJoin = "right" | "right_outer";
type FullJoin = "full" | "outer" | "full_outer";
type FilteringJoin = "semi" | "left_semi" | "anti" | "left_anti";
export type JoinType = "inner" | "cross" | LeftJoin | RightJoin | FullJoin | FilteringJoin;

type Side<R, Keys, IsOuter> = IsOuter extends true ? Nullable<Except<CellsOf<R>, Keys>> : Except<CellsOf<R>, Keys>;

type KeyCells<Left, Right, Keys, How> = How extends RightJoin
  ? CellAt<Right, Keys>
  : How extends FullJoin
    ? CellAt<Left, Keys> | CellAt<Right, Keys>
    : CellAt<Left, Keys>;

/** `Keys` are the columns that both sides share and the result has once. */
export type Joined<Left, Right, Keys, How extends JoinType> = How extends FilteringJoin
  ? RowOf<CellsOf<Left>>
  : RowOf<
      | KeyCells<Left, Right, Keys, How>
      | Side<Left, Keys, How extends RightJoin | FullJoin ? true : false>
      | Side<Right, Keys, How extends LeftJoin | FullJoin ? true : false>
    >;

type Missing<R, Other> = Nullable<Except<CellsOf<R>, KnownNames<Other>>>;

/** The rows of both, by name, with NULL for the columns that one lacks. */
export type Merged<Left, Right> = Built<
  CellsOf<Left> | CellsOf<Right> | Missing<Left, Right> | Missing<Right, Left>
>["row"];

/** The rows of both, by position. Row types have no order, so columns of one name are taken to pair up. */
export type Stacked<Left, Right> = Built<
  CellsOf<Left> | CellAt<Right, KnownNames<Left>> | Cell<Exclude<KnownNames<Left>, keyof Right> & string, unknown>
>["row"];

export type Unpivoted<R, Ids extends readonly unknown[], Variable extends string, Value extends string> = Built<
  ComputedAll<R, Ids> | Cell<Variable, string> | Cell<Value, unknown>
>["row"];

export type Nulled<R> = Built<Nullable<CellsOf<R>>>["row"];

type StoredCells<T> = T extends unknown ? CellsOf<Stored<T>> : never;

/** The row type that `createDataFrame` finds for objects. A key that some of them lack is nullable. */
export type Inferred<T> = Built<StoredCells<T>>["row"];
