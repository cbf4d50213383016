import type { Row } from "../typing/rows.js";
import { ExactValue } from "./exact-value.js";
import { Variant } from "./variant.js";

/** How a BIGINT is given. A `number` fails beyond 2⁵³, where it would lose digits. */
export type BigintForm = "number" | "string";

/** The type that a value has when it is ready for `JSON.stringify`. */
export type Json<T, Bigints extends BigintForm = "number"> = unknown extends T
  ? unknown
  : T extends bigint
    ? { number: number; string: string }[Bigints]
    : T extends string | number | boolean | null
      ? T
      : T extends Variant
        ? unknown
        : T extends ExactValue | Uint8Array
          ? string
          : T extends Map<unknown, infer Value>
            ? Record<string, Json<Value, Bigints>>
            : T extends readonly (infer Element)[]
              ? Json<Element, Bigints>[]
              : { [Name in keyof T]: Json<T[Name], Bigints> };

/** @internal */
export function jsonRow(row: object, bigints: BigintForm): Row {
  return Object.fromEntries(Object.entries(row).map(([name, value]) => [name, jsonValue(value, bigints, name)]));
}

function jsonValue(value: unknown, bigints: BigintForm, column: string): unknown {
  if (typeof value === "bigint") return bigints === "string" ? String(value) : exactNumber(value, column);
  if (typeof value !== "object" || value === null) return value;
  const member = (item: unknown) => jsonValue(item, bigints, column);
  if (value instanceof Variant) return JSON.parse(value.toString());
  if (value instanceof ExactValue) return value.toString();
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (Array.isArray(value)) return value.map(member);
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return Object.fromEntries(entries.map(([key, item]) => [keyText(jsonValue(key, "string", column)), member(item)]));
}

function keyText(key: unknown): string {
  return typeof key === "object" ? JSON.stringify(key) : String(key);
}

function exactNumber(value: bigint, column: string): number {
  if (Number.isSafeInteger(Number(value))) return Number(value);
  throw new RangeError(`A number cannot hold ${value}, in the column ${column}. Ask for { bigints: "string" }.`);
}
