import type { Call } from "../../plan/expression.js";
import type { CastMode } from "../../plan/expression-node.js";
import { canUpCast } from "../../types/cast-rules.js";
import { isFloating, isNumeric } from "../../types/data-type.js";
import { specialDate, specialTimestamp, specialTimestampNtz } from "../../types/datetime/special-values.js";
import { formatFloat } from "../../types/float-text.js";
import type { Value } from "../../types/value.js";
import { literalArgument, type QueryClock, type ScalarFunction, scalar } from "../definition.js";
import { completing, packedWriter } from "../documents/packed-printing.js";
import { numberPrinter } from "../packed/flat-texts.js";
import { CAST_FUNCTIONS } from "./cast-to.js";
import { converter } from "./converter.js";
import { lowerCast } from "./lowering.js";
import { fromDecimalSeconds, INTERPRETED_DIGITS } from "./to-temporal.js";

function castIn(mode: CastMode): ScalarFunction {
  return scalar({
    name: CAST_FUNCTIONS[mode],
    visibility: "private",
    doc: "Converts a value to the type of the call.",
    params: { value: "any" },
    returns: ([value]) => value.type,
    canFail: ({ args: [{ type: from }], type }) => !canUpCast(from, type) && !(isNumeric(from) && isFloating(type)),
    compile(call, clock) {
      const from = call.args[0].type;
      if (call.interpreted && from.kind === "decimal")
        return (unscaled: bigint) => fromDecimalSeconds(unscaled, from.scale, INTERPRETED_DIGITS);
      const special = specialValue(call, clock);
      return special === undefined ? converter(from, call.type, call.settings, mode) : () => special;
    },
    interpreted(call) {
      const from = call.args[0].type;
      const isRounded =
        call.type.kind === "timestamp" && from.kind === "decimal" && from.precision > INTERPRETED_DIGITS;
      return isRounded ? { ...call, interpreted: true } : undefined;
    },
    compilePacked({ args: [{ type: from }], type }) {
      if (from.kind !== "float" || type.kind !== "string") return undefined;
      const write = packedWriter(completing(numberPrinter(from), from, (value) => formatFloat(Number(value))));
      return ([column], length) => write(column, length);
    },
    lower: ([value], { args, type, settings }, native) =>
      lowerCast(value, { from: args[0].type, to: type, settings, mode }, native),
  });
}

/** Words such as `today` are read in a constant, but not in data. */
function specialValue(call: Call, { now }: QueryClock): Value | undefined {
  const text = literalArgument(call, 0);
  if (typeof text !== "string") return undefined;
  const zone = call.settings.timeZone;
  if (call.type.kind === "date") return specialDate(text, zone, now);
  if (call.type.kind === "timestamp") return specialTimestamp(text, zone, now);
  return call.type.kind === "timestampNtz" ? specialTimestampNtz(text, zone, now) : undefined;
}

export const ansiCast = castIn("ansi");
export const legacyCast = castIn("legacy");
export const tryCast = castIn("try");
