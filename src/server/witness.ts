import type { Plan } from "../../gen/spark/connect/base_pb.js";

export interface Answered {
  readonly plan: Plan;
  /** What the client asked for. */
  readonly wanted: "rows" | "schema";
  readonly failed: boolean;
  readonly signal: AbortSignal;
}

/** Is told of each answered request of one session. `--verify-against` uses it to repeat them on another server. */
export interface Witness {
  /** The client gets the end of its answer only once this resolves. */
  answered(request: Answered): Promise<void>;
  close(): Promise<void>;
}

/** Does the work for a request, and then tells the witness, if there is one. */
export async function witnessed<T>(
  witness: Witness | undefined,
  { plan, wanted, signal }: Pick<Answered, "wanted" | "signal"> & { readonly plan?: Plan },
  work: () => Promise<T>,
): Promise<T> {
  let failed = true;
  try {
    const result = await work();
    failed = false;
    return result;
  } finally {
    if (witness && plan && !signal.aborted) await witness.answered({ plan, wanted, failed, signal });
  }
}
