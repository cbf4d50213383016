import type { Decimal } from "../values/decimal.js";
import type { CalendarInterval, DayTimeInterval, YearMonthInterval } from "../values/intervals.js";
import type { Geography, Geometry } from "../values/spatial.js";
import type { LocalDate, LocalDateTime, LocalTime, Timestamp } from "../values/temporal.js";
import type { Variant } from "../values/variant.js";
import type { Cell, Row, RowOf } from "./rows.js";
import type { Int } from "./values.js";

interface TypesByName {
  void: null;
  boolean: boolean;
  tinyint: Int;
  byte: Int;
  smallint: Int;
  short: Int;
  int: Int;
  integer: Int;
  bigint: bigint;
  long: bigint;
  float: number;
  real: number;
  double: number;
  decimal: Decimal;
  dec: Decimal;
  numeric: Decimal;
  string: string;
  char: string;
  varchar: string;
  binary: Uint8Array;
  date: LocalDate;
  time: LocalTime;
  timestamp: Timestamp;
  timestamp_ltz: Timestamp;
  timestamp_ntz: LocalDateTime;
  interval: CalendarInterval;
  variant: Variant;
  geometry: Geometry;
  geography: Geography;
}

type Space = " " | "\n" | "\t" | "\r";

type Trim<S> = S extends `${Space}${infer Rest}` ? Trim<Rest> : S extends `${infer Rest}${Space}` ? Trim<Rest> : S;

type Tally<S, Mark extends string, Found extends 0[] = []> = S extends `${string}${Mark}${infer Rest}`
  ? Tally<Rest, Mark, [...Found, 0]>
  : Found["length"];

type IsBalanced<S> = [Tally<S, "<">, Tally<S, "(">] extends [Tally<S, ">">, Tally<S, ")">] ? true : false;

/** Splits at the commas that stand outside all brackets. */
type Split<S, Pending extends string = "", Parts extends unknown[] = []> = S extends `${infer Head},${infer Rest}`
  ? IsBalanced<`${Pending}${Head}`> extends true
    ? Split<Rest, "", [...Parts, Trim<`${Pending}${Head}`>]>
    : Split<Rest, `${Pending}${Head},`, Parts>
  : [...Parts, Trim<`${Pending}${S & string}`>];

type SimpleType<S> = S extends `${infer Name} collate ${string}`
  ? SimpleType<Name>
  : S extends `interval ${infer Unit}`
    ? Unit extends `${"year" | "month"}${string}`
      ? YearMonthInterval
      : DayTimeInterval
    : S extends keyof TypesByName
      ? TypesByName[S]
      : S extends `${infer Name}(${string}`
        ? SimpleType<Trim<Name>>
        : unknown;

interface NestedTypes<Inner> {
  array: (DdlType<Inner> | null)[];
  map: Split<Inner> extends [infer Key, infer Value] ? Map<DdlType<Key>, DdlType<Value> | null> : unknown;
  struct: DdlRow<Inner>;
}

/** The values of a type written in DDL, such as `ARRAY<INT>`; `unknown` where the compiler cannot read it. */
export type DdlType<S> =
  Trim<S> extends `${infer Name}<${infer Inner}>`
    ? Lowercase<Trim<Name> & string> extends infer Kind extends keyof NestedTypes<Inner>
      ? NestedTypes<Inner>[Kind]
      : unknown
    : SimpleType<Lowercase<Trim<S> & string>>;

type FieldType<S> = S extends `${infer Type} ${"NOT NULL" | "not null"}` ? DdlType<Type> : DdlType<S> | null;

type FieldCell<S> = S extends `\`${infer Name}\`${infer Type}`
  ? Cell<Name, FieldType<Trim<Type> extends `:${infer Rest}` ? Rest : Type>>
  : S extends `${infer Name}:${infer Type}`
    ? Trim<Name> extends `${string} ${string}`
      ? SpacedField<S>
      : Cell<Trim<Name> & string, FieldType<Type>>
    : SpacedField<S>;

type SpacedField<S> = S extends `${infer Name} ${infer Type}` ? Cell<Name, FieldType<Type>> : Cell<string, unknown>;

/** The row type of columns written in DDL, such as `id BIGINT NOT NULL, name STRING`. */
export type DdlRow<S> = S extends string
  ? string extends S
    ? Row
    : Lowercase<Trim<S> & string> extends `struct<${string}`
      ? DdlType<S> & object
      : RowOf<FieldCell<Split<S>[number]>>
  : Row;

/** The values of a schema that may list columns or give a single type. */
export type DdlValue<S> = S extends string
  ? Trim<S> extends `${infer Name} ${string}`
    ? Name extends `${string}<${string}`
      ? DdlType<S>
      : DdlRow<S>
    : DdlType<S>
  : Row;
