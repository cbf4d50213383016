import { powerOfTen } from "../../../types/decimal.js";
import { formatDouble } from "../../../types/float-text.js";

/** A number without its sign: `unscaled` over ten to the power of `scale`. */
export interface Magnitude {
  readonly unscaled: bigint;
  readonly scale: number;
}

export type Ties = "up" | "even" | "down";

/** A finite double as the digits that Java prints, which are what it rounds. */
export function printedMagnitude(value: number): Magnitude {
  return parseMagnitude(formatDouble(Math.abs(value)));
}

/** Where the printed digits end in a tie, the binary value they stand for decides it. */
export function tiesOfDouble(value: number): Ties {
  const exact = parseMagnitude(Math.abs(value).toExponential(100));
  const difference = exact.unscaled - roundTo(printedMagnitude(value), exact.scale, "up");
  return difference === 0n ? "even" : difference > 0n ? "up" : "down";
}

/** The text has a point. */
function parseMagnitude(text: string): Magnitude {
  const [point, marker] = [text.indexOf("."), Math.max(text.indexOf("e"), text.indexOf("E"))];
  const fraction = text.slice(point + 1, marker < 0 ? undefined : marker);
  const exponent = marker < 0 ? 0 : Number(text.slice(marker + 1));
  return { unscaled: BigInt(text.slice(0, point) + fraction), scale: fraction.length - exponent };
}

function roundTo({ unscaled, scale }: Magnitude, places: number, ties: Ties): bigint {
  if (places >= scale) return unscaled * powerOfTen(places - scale);
  const unit = powerOfTen(scale - places);
  const [kept, twiceTheRest] = [unscaled / unit, (unscaled % unit) * 2n];
  const tieGoesUp = ties === "up" || (ties === "even" && kept % 2n === 1n);
  return twiceTheRest > unit || (twiceTheRest === unit && tieGoesUp) ? kept + 1n : kept;
}

/** The digits before the point, at least one, and exactly `places` after it. */
export function fixedDigits(magnitude: Magnitude, places: number, ties: Ties): [whole: string, fraction: string] {
  const significant = Math.min(places, Math.max(magnitude.scale, 0));
  const digits = String(roundTo(magnitude, significant, ties)).padStart(significant + 1, "0");
  const point = digits.length - significant;
  return [digits.slice(0, point), digits.slice(point).padEnd(places, "0")];
}

/** The first `count` digits, and the power of ten of the first. */
export function leadingDigits(magnitude: Magnitude, count: number, ties: Ties): [digits: string, exponent: number] {
  if (magnitude.unscaled === 0n) return ["0".repeat(count), 0];
  const { length } = String(magnitude.unscaled);
  const [whole, fraction] = fixedDigits({ unscaled: magnitude.unscaled, scale: length - 1 }, count - 1, ties);
  return [(whole + fraction).slice(0, count), length - magnitude.scale + whole.length - 2];
}

export function grouped(digits: string, size = 3): string {
  if (size === 0) return digits;
  let text = digits.slice(0, digits.length % size || size);
  for (let at = text.length; at < digits.length; at += size) text += `,${digits.slice(at, at + size)}`;
  return text;
}
