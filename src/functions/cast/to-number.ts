import {
  type DecimalType,
  type FloatingType,
  type IntegralType,
  isAnsiInterval,
  isFloating,
  isIntegral,
  type NumericType,
} from "../../types/data-type.js";
import { floorDivide, MICROS_PER_SECOND, UNIT_MICROS } from "../../types/datetime/micros.js";
import { NANOS_PER_SECOND } from "../../types/datetime/time-of-day.js";
import { type Decimal, decimalOutOfRange, decimalToDouble, fitDecimal, powerOfTen } from "../../types/decimal.js";
import { doubleToDecimal, nearestFloat } from "../../types/float-text.js";
import { bitWidth, doubleToInt, doubleToLong, fitsInteger, wrapInteger } from "../../types/integers.js";
import { clearlyRounded, exactFactor } from "../math/clear-rounding.js";
import { type Casting, type Conversion, noConversion, reject, rejectOverflow, strictly } from "./casting.js";
import { unitSize } from "./to-temporal.js";

export function toNumber(to: NumericType, casting: Casting): Conversion {
  if (casting.from.kind === "date") return () => null;
  if (isIntegral(to)) return toInteger(to, casting);
  return isFloating(to) ? toFloating(to, casting) : toDecimal(to, casting);
}

/** Where Spark checks the range of a small integer, it rounds a decimal to a double first, so a long run of nines goes up. */
export function truncatesThroughDouble({ from, to, mode }: Casting): boolean {
  return from.kind === "decimal" && from.precision > 15 && from.scale > 0 && to.kind !== "long" && mode !== "legacy";
}

function toInteger(to: IntegralType, casting: Casting): Conversion {
  const { from } = casting;
  const wraps = casting.mode === "legacy" && from.kind !== "timestamp" && from.kind !== "time" && !isAnsiInterval(from);
  const checked = isAnsiInterval(from) ? strictly(casting) : casting;
  const narrow = (whole: bigint, source: number | bigint) =>
    wraps || fitsInteger(whole, to) ? wrapInteger(whole, to) : rejectOverflow(checked, source);
  if (from.kind === "boolean" || (isIntegral(from) && bitWidth(from) < bitWidth(to))) {
    return to.kind === "long" ? BigInt : Number;
  }
  if (isIntegral(from)) return (value: number | bigint) => narrow(BigInt(value), value);
  if (isFloating(from)) {
    if (wraps) return to.kind === "long" ? doubleToLong : (value: number) => narrow(BigInt(doubleToInt(value)), value);
    // The largest long rounds up to 2^63 as a double, so Spark lets that in.
    return (value: number) =>
      Math.abs(value) <= 2 ** 63 ? narrow(doubleToLong(value), value) : rejectOverflow(casting, value);
  }
  if (from.kind === "timestamp") return (micros: bigint) => narrow(floorDivide(micros, UNIT_MICROS.second), micros);
  if (from.kind === "time") return (nanos: bigint) => narrow(nanos / NANOS_PER_SECOND, nanos);
  if (from.kind !== "decimal" && !isAnsiInterval(from)) throw noConversion(casting);
  if (from.kind === "decimal" && truncatesThroughDouble(casting)) {
    return (value: bigint) => narrow(BigInt(Math.trunc(decimalToDouble(value, from.scale))), value);
  }
  const unit = from.kind === "decimal" ? powerOfTen(from.scale) : unitSize(from);
  return (value: number | bigint) => narrow(BigInt(value) / unit, value);
}

function toFloating(to: FloatingType, casting: Casting): Conversion {
  const { from } = casting;
  const round = to.kind === "float" ? Math.fround : Number;
  if (from.kind === "timestamp") return (micros: bigint) => round(Number(micros) / MICROS_PER_SECOND);
  const scale = from.kind === "decimal" ? from.scale : 0;
  if (to.kind === "float" && (from.kind === "decimal" || from.kind === "long")) {
    return (unscaled: bigint) => nearestFloat(decimalToDouble(unscaled, scale), () => ({ unscaled, scale }));
  }
  if (scale > 0) return (unscaled: bigint) => decimalToDouble(unscaled, scale);
  return (value: boolean | number | bigint) => round(Number(value));
}

function toDecimal(to: DecimalType, casting: Casting): Conversion {
  const { from } = casting;
  const checked = isAnsiInterval(from) ? strictly(casting) : casting;
  // NaN and the infinities become NULL even in ANSI mode.
  const fitted = (decimal: Decimal | undefined) =>
    decimal ? (fitDecimal(decimal, to) ?? reject(checked, () => decimalOutOfRange(decimal, to))) : null;
  if (isFloating(from)) {
    const factor = exactFactor(to.scale);
    return (value: number) => {
      const whole = clearlyRounded(value, factor);
      const isQuick = whole !== undefined && Math.abs(whole) < 10 ** Math.min(to.precision, 15);
      return isQuick ? BigInt(whole) : fitted(doubleToDecimal(value));
    };
  }
  if (from.kind === "time") return (nanos: bigint) => fitted({ unscaled: nanos, scale: 9 });
  if (from.kind === "timestamp" || (isAnsiInterval(from) && from.end === "second"))
    return (micros: bigint) => fitted({ unscaled: micros, scale: 6 });
  if (isAnsiInterval(from))
    return (value: number | bigint) => fitted({ unscaled: BigInt(value) / unitSize(from), scale: 0 });
  const scale = from.kind === "decimal" ? from.scale : 0;
  return (value: boolean | number | bigint) => fitted({ unscaled: BigInt(value), scale });
}
