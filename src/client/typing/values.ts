import type { Scalar } from "../values/input.js";
import type { Geography, Geometry } from "../values/spatial.js";
import type { Timestamp } from "../values/temporal.js";
import type { Variant } from "../values/variant.js";

/** In a DataFrame's row type: a TINYINT, SMALLINT or INT. It is a plain number in rows, but its sum is a bigint. */
export type Int = number & { readonly "~int"?: true };

export type IsInt<T> = "~int" extends keyof T ? true : false;

type Opaque = Scalar | Variant | Geometry | Geography | null;

/** The type that a value has once it has been through Spark. */
export type Stored<T> = unknown extends T
  ? unknown
  : T extends undefined
    ? null
    : T extends Date
      ? Timestamp
      : T extends Uint8Array
        ? Uint8Array
        : T extends Opaque
          ? T
          : T extends readonly (infer Element)[]
            ? Stored<Element>[]
            : T extends ReadonlyMap<infer Key, infer Value>
              ? Map<Stored<Key>, Stored<Value>>
              : { -readonly [Name in keyof Required<T>]: Stored<T[Name]> };

/** The type that users see, in which an `Int` is a number. */
export type Plain<T> = unknown extends T
  ? unknown
  : T extends number
    ? IsInt<T> extends true
      ? number
      : T
    : T extends Opaque
      ? T
      : T extends Map<infer Key, infer Value>
        ? Map<Plain<Key>, Plain<Value>>
        : T extends readonly (infer Element)[]
          ? Plain<Element>[]
          : { [Name in keyof T]: Plain<T[Name]> };

/** A whole number that fits 32 bits is sent as an INT, and any other as a DOUBLE. */
type NumberLiteral<T extends number> = number extends T
  ? Int | number
  : `${T}` extends `${bigint}`
    ? Length<`${T}`> extends 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9
      ? Int
      : Int | number
    : number;

type Length<S, Seen extends 0[] = []> = S extends `${infer _}${infer Rest}`
  ? Length<Rest, [...Seen, 0]>
  : Seen["length"];

/** The type of a column that holds this constant. */
export type LiteralValue<T> = T extends number
  ? NumberLiteral<T>
  : T extends string
    ? string
    : T extends bigint
      ? bigint
      : T extends boolean
        ? boolean
        : T extends readonly (infer Element)[]
          ? LiteralValue<Element>[]
          : Stored<T>;
