import { MAX_PRECISION } from "../../types/data-type.js";
import {
  decimalToDouble,
  divideRounding,
  formatDecimal,
  parseDecimal,
  powerOfTen,
  rescale,
} from "../../types/decimal.js";
import { ExactValue, parsed } from "./exact-value.js";
import { kindOf } from "./input.js";

/** A number stands for the digits that JavaScript prints for it, so `0.1` is exact. */
type DecimalOperand = Decimal | number | bigint | string;

/**
 * A DECIMAL: exactly `unscaled` / 10^`scale`.
 *
 * **JavaScript's operators work on its text**, so that `9.00 < 10.00` is false and `+` joins. Use `compare` and `plus`.
 */
export class Decimal extends ExactValue {
  constructor(
    readonly unscaled: bigint,
    readonly scale: number,
  ) {
    super();
    if (typeof unscaled !== "bigint") throw new TypeError(`A decimal's digits are a bigint, not ${kindOf(unscaled)}.`);
    checkedScale(scale);
  }

  /** Reads `19.90` or `1.5e3`, and keeps trailing zeros. */
  static parse(text: string): Decimal {
    const { unscaled, scale } = parsed(parseDecimal(text), text, "a decimal number");
    if (scale < -MAX_PRECISION) throw new RangeError(`${text} has more than ${MAX_PRECISION} digits.`);
    return scale < 0 ? new Decimal(rescale(unscaled, scale, 0), 0) : new Decimal(unscaled, scale);
  }

  /** Exact, with the greater of the two scales. */
  plus(other: DecimalOperand): Decimal {
    const [own, added, scale] = aligned(this, decimalOf(other));
    return new Decimal(own + added, scale);
  }

  /** Exact, with the greater of the two scales. */
  minus(other: DecimalOperand): Decimal {
    return this.plus(decimalOf(other).negate());
  }

  /** Exact, with the sum of the two scales. It throws if that is over 38; `round` an operand first. */
  multiply(other: DecimalOperand): Decimal {
    const { unscaled, scale } = decimalOf(other);
    return new Decimal(this.unscaled * unscaled, this.scale + scale);
  }

  /** The quotient with so many digits after the point. A half is rounded away from zero, as in Spark. */
  divide(other: DecimalOperand, scale: number): Decimal {
    const [dividend, divisor] = aligned(this, decimalOf(other));
    if (divisor === 0n) throw new RangeError(`${this} cannot be divided by zero.`);
    return new Decimal(divideRounding(dividend * powerOfTen(checkedScale(scale)), divisor), scale);
  }

  /** With so many digits after the point. A half is rounded away from zero, as in Spark. */
  round(scale: number): Decimal {
    return this.divide(1, scale);
  }

  negate(): Decimal {
    return new Decimal(-this.unscaled, this.scale);
  }

  abs(): Decimal {
    return this.unscaled < 0n ? this.negate() : this;
  }

  /** -1 if this is less than the other, 0 if they are equal, and else 1. Use it in place of `<`, and to sort. */
  compare(other: DecimalOperand): -1 | 0 | 1 {
    const [own, compared] = aligned(this, decimalOf(other));
    return own < compared ? -1 : own > compared ? 1 : 0;
  }

  /** Whether the other is a Decimal of the same value, whatever their scales. */
  override equals(other: unknown): boolean {
    return other instanceof Decimal && this.compare(other) === 0;
  }

  /** The nearest number, which may lose digits. */
  toNumber(): number {
    return decimalToDouble(this.unscaled, this.scale);
  }

  override toString(): string {
    return formatDecimal(this.unscaled, this.scale);
  }
}

function checkedScale(scale: number): number {
  if (Number.isInteger(scale) && scale >= 0 && scale <= MAX_PRECISION) return scale;
  throw new RangeError(`A decimal's scale must be from 0 to ${MAX_PRECISION}, not ${scale}.`);
}

function decimalOf(operand: DecimalOperand): Decimal {
  if (operand instanceof Decimal) return operand;
  if (["number", "bigint", "string"].includes(typeof operand)) return Decimal.parse(String(operand));
  throw new TypeError(`A Decimal, a number or its text is needed here, not ${kindOf(operand)}.`);
}

/** The digits of both at the greater of their scales. */
function aligned(a: Decimal, b: Decimal): [bigint, bigint, scale: number] {
  const scale = Math.max(a.scale, b.scale);
  return [rescale(a.unscaled, a.scale, scale), rescale(b.unscaled, b.scale, scale), scale];
}
