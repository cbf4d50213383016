import { internalError, QueryError } from "../errors/query-error.js";
import { collatedImplementation } from "../functions/collation/calls.js";
import type { QueryClock } from "../functions/definition.js";
import { definitionOf } from "../functions/registry.js";
import type { Call } from "../plan/expression.js";
import type { Value } from "../types/value.js";

export type Callable = (...args: unknown[]) => Value;

/** The JavaScript function behind a call. The binder has made sure that it gets the values it declares. */
export function implementationOf(call: Call, clock: QueryClock, partition = 0): Callable {
  if (call.partitioned) return perPartition({ ...call, args: call.args.slice(0, -1), partitioned: undefined }, clock);
  const { evaluate, compile } = definitionOf(call.name, "scalar");
  try {
    const implementation = collatedImplementation(call) ?? compile?.(call, clock, partition) ?? evaluate;
    if (implementation) return implementation as Callable;
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
    // A bad constant, such as a pattern, fails only if a row reaches the call.
    return () => {
      throw error;
    };
  }
  throw internalError(`The function ${call.name} has no implementation.`);
}

function perPartition(call: Call, clock: QueryClock): Callable {
  const implementations = new Map<number, Callable>();
  return (...args) => {
    const partition = Number(args.pop());
    const implementation = implementations.get(partition) ?? implementationOf(call, clock, partition);
    implementations.set(partition, implementation);
    return implementation(...args);
  };
}

export function clockAtNow(): QueryClock {
  return { now: BigInt(Math.round((performance.timeOrigin + performance.now()) * 1000)) };
}
