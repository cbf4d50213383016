import type { ExpressionNode } from "./expression-node.js";
import type { RelationNode } from "./relation-node.js";

export interface ColumnAssignment {
  /** It may start with the target's alias, and may end in fields of a struct. */
  readonly column: readonly string[];
  readonly value: ExpressionNode;
}

/** One WHEN clause of a MERGE. UPDATE and DELETE have one, for `matched` rows, with their WHERE as its condition. */
export interface RowAction {
  readonly rows: "matched" | "notMatched" | "notMatchedBySource";
  readonly condition?: ExpressionNode;
  readonly action: "update" | "delete" | "insert";
  /** `*` takes every column from the source. A delete has none. */
  readonly assignments: readonly ColumnAssignment[] | "*";
}

/** UPDATE, DELETE or MERGE. */
export interface RowChange {
  readonly kind: "changeRows";
  readonly operation: "UPDATE" | "DELETE" | "MERGE";
  readonly name: readonly string[];
  /** The same table as a query would read it, under its alias. */
  readonly target: RelationNode;
  readonly source?: { readonly relation: RelationNode; readonly on: ExpressionNode };
  readonly actions: readonly RowAction[];
  readonly evolvesSchema?: boolean;
  /** Puts a query in the scope of the statement's WITH clause. */
  inScope(query: RelationNode): RelationNode;
}

/** The columns of the row that Delta gives for a change. */
export function countNames(operation: RowChange["operation"]): string[] {
  const kinds = operation === "MERGE" ? ["affected", "updated", "deleted", "inserted"] : ["affected"];
  return kinds.map((kind) => `num_${kind}_rows`);
}
