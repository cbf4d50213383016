import type { Call, Expression } from "../plan/expression.js";
import { INTEGER } from "../types/data-type.js";
import { literal } from "./literal.js";

/** A field of a struct, in the place of the call whose result it holds. */
export function structFieldAt(
  struct: Expression,
  index: number,
  { type, nullable, display, settings }: Pick<Call, "type" | "nullable" | "display" | "settings">,
): Call {
  const args = [struct, literal(index, INTEGER)];
  return { kind: "call", name: "get_struct_field", args, type, nullable, display, settings, deterministic: true };
}
