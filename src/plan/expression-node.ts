import type { Origin } from "../errors/origins.js";
import type { DataType } from "../types/data-type.js";
import type { Value } from "../types/value.js";
import type { PythonFunction } from "./python-function.js";
import type { RelationNode } from "./relation-node.js";

/** An expression as the user wrote it, in SQL or as a Column: no name in it is resolved and no type is known. */
export type ExpressionNode = Origin &
  (
    | { readonly kind: "literal"; readonly type: DataType; readonly value: Value }
    | AttributeNode
    | StarNode
    /** `colRegex`, and back-quoted patterns where the setting allows them. */
    | {
        readonly kind: "regex";
        readonly pattern: string;
        readonly target?: readonly string[];
        readonly planId?: bigint;
      }
    | CallNode
    | { readonly kind: "cast"; readonly child: ExpressionNode; readonly type: DataType; readonly mode?: CastMode }
    /** Several names are for a generator's columns. */
    | {
        readonly kind: "alias";
        readonly child: ExpressionNode;
        readonly names: readonly string[];
        readonly metadata?: string;
      }
    /** `child[key]` and `child.key`. */
    | { readonly kind: "extract"; readonly child: ExpressionNode; readonly key: ExpressionNode }
    /** `withField`, or `dropFields` when there is no value. */
    | {
        readonly kind: "updateField";
        readonly child: ExpressionNode;
        readonly path: readonly string[];
        readonly value?: ExpressionNode;
      }
    /** The body refers to the parameters as attributes. */
    | { readonly kind: "lambda"; readonly parameters: readonly string[]; readonly body: ExpressionNode }
    | { readonly kind: "window"; readonly child: ExpressionNode; readonly window: WindowSpecNode }
    | SubqueryNode
    /** A relation passed to a table function: `TABLE(t) PARTITION BY …`. */
    | {
        readonly kind: "tableArgument";
        readonly query: RelationNode;
        readonly partitionBy: readonly ExpressionNode[];
        readonly orderBy: readonly SortOrderNode[];
        readonly singlePartition: boolean;
      }
    | { readonly kind: "namedArgument"; readonly name: string; readonly value: ExpressionNode }
    /** A Column with `.asc()` or `.desc()`; valid only where an ordering is. */
    | { readonly kind: "sortOrder"; readonly order: SortOrderNode }
    | { readonly kind: "pythonCall"; readonly function: PythonFunction; readonly args: readonly ExpressionNode[] }
  );

export type CastMode = "ansi" | "legacy" | "try";

export interface AttributeNode {
  readonly kind: "attribute";
  readonly path: readonly string[];
  /** The DataFrame that `df["x"]` was taken from. */
  readonly planId?: bigint;
  /** In a classic session, the DataFrame that the column first appeared in. All that pass it on share it. */
  readonly originId?: bigint;
  readonly isMetadataColumn?: boolean;
}

export interface StarNode {
  readonly kind: "star";
  readonly target?: readonly string[];
  readonly planId?: bigint;
  readonly except?: readonly (readonly string[])[];
  /** Takes the place and name of the one excepted column, for the pipe operator SET. */
  readonly replacement?: ExpressionNode;
}

/**
 * A call of any function. Operators are calls too, under the names that clients send: `+`, `==`, `and`, `not`,
 * `negative`, `isnull`, `in` (value first), `like`, `between`, and `when` (condition and value pairs, then the default).
 */
export interface CallNode {
  readonly kind: "call";
  /** The function's name, after its database and catalog if it has them. */
  readonly name: readonly string[];
  readonly args: readonly ExpressionNode[];
  readonly distinct?: boolean;
  readonly filter?: ExpressionNode;
  /** True for IGNORE NULLS and false for RESPECT NULLS. */
  readonly ignoreNulls?: boolean;
  readonly withinGroup?: readonly SortOrderNode[];
}

export interface SubqueryNode {
  readonly kind: "subquery";
  readonly test: "scalar" | "exists" | "in";
  readonly query: RelationNode;
  /** What stands before IN; empty for the other tests. */
  readonly values: readonly ExpressionNode[];
}

export interface SortOrderNode {
  readonly expression: ExpressionNode;
  readonly ascending: boolean;
  readonly nullsFirst: boolean;
}

/** The parser has already replaced named windows by their definitions. */
export interface WindowSpecNode {
  readonly partitionBy: readonly ExpressionNode[];
  readonly orderBy: readonly SortOrderNode[];
  readonly frame?: { readonly unit: "rows" | "range"; readonly start: FrameBoundNode; readonly end: FrameBoundNode };
}

export type FrameBoundNode =
  | { readonly kind: "unboundedPreceding" | "unboundedFollowing" | "currentRow" }
  /** DataFrames send every offset as `following`, negative ones included. */
  | { readonly kind: "preceding" | "following"; readonly offset: ExpressionNode };
