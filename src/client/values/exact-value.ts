import { kindOf } from "./input.js";

/**
 * A Spark value that JavaScript has no type for. It prints in full, in JSON and in the console too.
 *
 * **JavaScript's operators do not work on it.** `===` tells whether two are the same object, and `<` and `+` work on
 * their text. Use `equals`, `compare`, and the arithmetic of `Decimal`.
 */
export abstract class ExactValue {
  abstract toString(): string;

  /** Whether the other is of the same class, and stands for the same value. */
  equals(other: unknown): boolean {
    return (
      other instanceof ExactValue && other.constructor === this.constructor && other.toString() === this.toString()
    );
  }

  toJSON(): string {
    return this.toString();
  }

  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    // Bundlers rename a class to `_Name` or `Name2`.
    return `${this.constructor.name.replace(/^_|\d+$/g, "")}(${this.toString()})`;
  }
}

/**
 * Orders two values of one class by a measure of theirs.
 * @internal
 */
export function ordered<T extends ExactValue>(own: T, other: T, measure: (value: T) => number | bigint): -1 | 0 | 1 {
  if (other?.constructor !== own.constructor)
    throw new TypeError(`Only values of one class can be compared, and ${own} is not of the class of ${other}.`);
  return measure(own) < measure(other) ? -1 : measure(own) > measure(other) ? 1 : 0;
}

/** @internal */
export function checkedInt(value: number, what: string): number {
  if (typeof value !== "number") throw new TypeError(`${what} must be a number, not ${kindOf(value)}.`);
  if ((value | 0) !== value) throw new RangeError(`${what} must be an integer of 32 bits, not ${value}.`);
  return value | 0;
}

/** @internal */
export function checkedLong(value: bigint, what: string): bigint {
  if (typeof value !== "bigint") throw new TypeError(`${what} must be a bigint, not ${kindOf(value)}.`);
  if (BigInt.asIntN(64, value) !== value) throw new RangeError(`${what} must fit 64 bits, and ${value} does not.`);
  return value;
}

/** @internal */
export function parsed<T>(value: T | undefined, text: string, what: string): T {
  if (value === undefined) throw new RangeError(`${JSON.stringify(text)} is not ${what}.`);
  return value;
}
