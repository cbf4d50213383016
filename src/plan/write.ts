import type { Relation } from "./plan.js";

/** The root of a statement that stores rows. Making one changes nothing; `runWrite` carries it out, once. */
export interface WritePlan {
  readonly kind: "write";
  /** What `explain` says of the target. */
  readonly description: string;
  /** Rows that have the target's columns, in its order and of its types. */
  readonly input: Relation;
  /** Undefined if there is nothing to do, as in the mode `ignore` when the target exists. */
  begin(): Promise<Transaction | undefined>;
}

/** A change to a table. Nobody sees any of it before `commit`, so its rows may come from the same table. */
export interface Transaction {
  write(rows: Relation): Promise<void>;
  commit(): Promise<void>;
  /** Follows a `write` or `commit` that has failed, and drops what they left. It does not fail. */
  abort(): Promise<void>;
}
