import { bindCall } from "../../functions/bind.js";
import { type Binder, scalar } from "../../functions/definition.js";
import type { Expression } from "../../plan/expression.js";
import type { CallerFunction } from "../context.js";

/** The arguments are counted, checked and cast as those of a built-in function with the same parameters. */
export function callCallerFunction(fn: CallerFunction, written: readonly Expression[], binder: Binder): Expression {
  const { name, type, source, deterministic } = fn;
  const params = Object.fromEntries(fn.parameterTypes.map((param, i) => [`argument${i + 1}`, param]));
  const call = bindCall(scalar({ name, doc: "", params, returns: type }), name, written, {}, binder);
  const args = call.kind === "call" ? call.args : written;
  return { kind: "external", args, deterministic, source, type, nullable: true, display: call.display };
}
