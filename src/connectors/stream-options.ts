import { invalidOption, textOption } from "../functions/documents/options.js";
import type { Options } from "../plan/relation-node.js";

const UNIT_MS: Readonly<Record<string, number | undefined>> = {
  us: 0.001,
  ms: 1,
  s: 1000,
  m: 60_000,
  min: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};

/** A whole number that is at least `least`. */
export function countOption(options: Options, name: string, byDefault: number, least: 0 | 1): number {
  const text = textOption(options, name);
  const count = text === undefined ? byDefault : /^\+?\d+$/.test(text) ? Number(text) : -1;
  if (count >= least) return count;
  throw invalidOption(name, text ?? String(byDefault), least === 0 ? "an integer of 0 or more" : "a positive integer");
}

/** A time such as `90s` or `7d`, in milliseconds. A bare number has the unit given here. */
export function durationOption(options: Options, name: string, byDefault: string, unit: "ms" | "s"): number {
  const text = textOption(options, name) ?? byDefault;
  const [, count, suffix] = /^(\d+)([a-z]*)$/.exec(text.trim().toLowerCase()) ?? [];
  const ms = count === undefined ? undefined : UNIT_MS[suffix || unit];
  if (typeof ms !== "number") throw invalidOption(name, text, "a time such as 500ms, 90s, 5m, 2h or 7d");
  return Number(count) * ms;
}
