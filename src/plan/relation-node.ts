import type { SqlSpan } from "../errors/query-error.js";
import type { DataType, Field } from "../types/data-type.js";
import type { ExpressionNode, SortOrderNode } from "./expression-node.js";
import type { JoinType, LocalRows, Relation, SetOperator } from "./plan.js";
import type { PythonFunction } from "./python-function.js";
import type { GroupStateOptions } from "./stream-marks.js";

/** A query as the user wrote it. The SQL parser and the protocol decoder both give this tree. */
export type RelationNode = { readonly planId?: bigint; readonly span?: SqlSpan } & (
  | SourceNode
  | QueryNode
  | ColumnEditNode
  | StatisticsNode
  | PythonNode
);

export type NodeOfKind<K extends RelationNode["kind"]> = Extract<RelationNode, { kind: K }>;

type Expressions = readonly ExpressionNode[];
type Names = readonly string[];
/** Option names are in lower case. */
export type Options = Readonly<Record<string, string | undefined>>;

interface Unary<K extends string> {
  readonly kind: K;
  readonly input: RelationNode;
}

interface Binary<K extends string> {
  readonly kind: K;
  readonly left: RelationNode;
  readonly right: RelationNode;
}

type SourceNode =
  /** What a SELECT with no FROM reads. */
  | { readonly kind: "oneRow" }
  | { readonly kind: "localRows"; readonly fields: readonly Field[]; readonly rows: LocalRows }
  | { readonly kind: "values"; readonly rows: readonly Expressions[] }
  | {
      readonly kind: "range";
      readonly start: bigint;
      readonly end: bigint;
      readonly step: bigint;
      readonly partitions?: number;
    }
  /** A CTE, view or table, or files as in ``parquet.`path` ``. */
  | {
      readonly kind: "table";
      readonly name: Names;
      readonly options?: Options;
      /** `VERSION AS OF` or `TIMESTAMP AS OF`. */
      readonly asOf?: { readonly version: string } | { readonly timestamp: ExpressionNode };
      readonly isStream?: true;
    }
  | FileReadNode
  | { readonly kind: "tableFunction"; readonly name: Names; readonly args: Expressions }
  /** Rows that the session holds already: a checkpoint, or the output of a command. */
  | { readonly kind: "resolved"; readonly relation: Relation };

export interface FileReadNode {
  readonly kind: "read";
  readonly planId?: bigint;
  readonly format?: string;
  readonly paths: Names;
  /** For JDBC: a condition, in the database's SQL, for each partition. */
  readonly predicates?: readonly string[];
  readonly schema?: readonly Field[];
  readonly options: Options;
  /** Present for `readStream`, with the name that the source was given, if any. */
  readonly stream?: { readonly name?: string };
}

export type Grouping =
  | { readonly kind: "expressions"; readonly expressions: Expressions }
  | { readonly kind: "all" }
  /** ROLLUP, CUBE and their mixtures, expanded. `expressions` lists the keys in the order `grouping_id` uses. */
  | { readonly kind: "sets"; readonly expressions: Expressions; readonly sets: readonly Expressions[] };

export interface CommonTable {
  readonly name: string;
  readonly query: RelationNode;
  readonly maxRecursionLevel?: number;
}

type QueryNode =
  /** One SQL query block. Its clauses see each other's names, so they are analysed together. */
  | (Unary<"select"> & {
      readonly distinct?: boolean;
      readonly items: Expressions;
      readonly groupBy?: Grouping;
      readonly having?: ExpressionNode;
      readonly qualify?: ExpressionNode;
      /** The pipe operator it stands for. These take no aggregates, and the input's table aliases stay usable. */
      readonly pipe?: "EXTEND" | "SET" | "DROP";
    })
  | (Unary<"project"> & { readonly items: Expressions })
  | (Unary<"filter"> & { readonly condition: ExpressionNode })
  /** `groupBy().agg()` and the pipe operator AGGREGATE: the keys come out first, then the aggregates. */
  | (Unary<"aggregate"> & { readonly groupBy: Grouping; readonly aggregates: Expressions; readonly pipe?: boolean })
  /** With no `groupBy`, as in SQL, every unused column is a key. With no `values`, the data gives them. */
  | (Unary<"pivot"> & {
      readonly groupBy?: Expressions;
      readonly column: ExpressionNode;
      readonly values?: Expressions;
      readonly aggregates: Expressions;
    })
  | (Unary<"unpivot"> & {
      readonly ids?: Expressions;
      readonly values?: readonly { readonly columns: Expressions; readonly label?: string }[];
      readonly labelColumn: string;
      readonly valueColumns: Names;
      readonly includeNulls: boolean;
    })
  | (Unary<"transpose"> & { readonly index: Expressions })
  | (Unary<"sort"> & { readonly orders: readonly SortOrderNode[]; readonly global: boolean })
  /** LIMIT ALL has no count. */
  | (Unary<"limit"> & { readonly count?: ExpressionNode })
  | (Unary<"offset"> & { readonly count: ExpressionNode })
  | (Unary<"tail"> & { readonly count: number })
  /** With no names, over all columns. */
  | (Unary<"deduplicate"> & { readonly names?: Names; readonly withinWatermark?: boolean })
  | (Unary<"watermark"> & { readonly eventTime: ExpressionNode; readonly delay: string })
  | (Unary<"sample"> & {
      readonly lowerBound: number;
      readonly upperBound: number;
      readonly withReplacement: boolean;
      readonly seed?: bigint;
      readonly deterministicOrder?: boolean;
    })
  | (Unary<"alias"> & { readonly name: string; readonly columnNames?: Names })
  | (Unary<"lateralView"> & {
      readonly generator: ExpressionNode;
      readonly outer: boolean;
      readonly name?: string;
      readonly columnNames: Names;
    })
  | (Unary<"with"> & { readonly tables: readonly CommonTable[]; readonly recursive: boolean })
  | (Unary<"hint"> & { readonly name: string; readonly parameters: Expressions })
  /** With no `shuffle`, partitions are only merged. Keys that are sort orders give ranges. */
  | (Unary<"repartition"> & {
      readonly partitions?: number;
      readonly shuffle: boolean;
      readonly by: Expressions;
      /** The one key is itself the number of the partition. */
      readonly byId?: boolean;
    })
  | (Unary<"observe"> & { readonly name: string; readonly metrics: Expressions })
  | (Binary<"join"> & {
      readonly type: JoinType;
      readonly condition?: ExpressionNode;
      readonly using?: Names | "natural";
      readonly lateral?: boolean;
    })
  | (Binary<"asOfJoin"> & {
      readonly type: JoinType;
      readonly leftKey: ExpressionNode;
      readonly rightKey: ExpressionNode;
      readonly condition?: ExpressionNode;
      readonly using?: Names;
      readonly tolerance?: ExpressionNode;
      readonly allowExactMatches: boolean;
      readonly direction: "backward" | "forward" | "nearest";
    })
  | (Binary<"nearestByJoin"> & {
      readonly type: JoinType;
      readonly ranking: ExpressionNode;
      readonly count: number;
      readonly exact: boolean;
      readonly direction: "distance" | "similarity";
    })
  | (Binary<"setOperation"> & {
      readonly operator: SetOperator;
      readonly all: boolean;
      readonly byName?: boolean;
      readonly allowMissingColumns?: boolean;
    });

type ColumnEditNode =
  /** Each item is an alias. */
  | (Unary<"withColumns"> & { readonly items: Expressions })
  | (Unary<"renameColumns"> & { readonly renames: readonly (readonly [from: string, to: string])[] })
  | (Unary<"dropColumns"> & { readonly columns: Expressions; readonly names: Names })
  | (Unary<"toDF"> & { readonly names: Names })
  | (Unary<"toSchema"> & { readonly schema: DataType })
  | (Unary<"fillNulls"> & { readonly names: Names; readonly values: Expressions })
  | (Unary<"dropNulls"> & { readonly names: Names; readonly minPresent?: number })
  | (Unary<"replaceValues"> & {
      readonly names: Names;
      readonly replacements: readonly (readonly [from: ExpressionNode, to: ExpressionNode])[];
    })
  /** A reader given a DataFrame of strings in place of files. */
  | (Unary<"parseText"> & { readonly format: string; readonly schema?: readonly Field[]; readonly options: Options });

type StatisticsNode =
  | (Unary<"summary"> & { readonly statistics: Names })
  | (Unary<"describe"> & { readonly names: Names })
  | ((Unary<"crosstab"> | Unary<"covariance" | "correlation">) & { readonly first: string; readonly second: string })
  | (Unary<"approxQuantile"> & {
      readonly names: Names;
      readonly probabilities: readonly number[];
      readonly relativeError: number;
    })
  | (Unary<"frequentItems"> & { readonly names: Names; readonly support: number })
  | (Unary<"sampleBy"> & {
      readonly column: ExpressionNode;
      readonly fractions: readonly (readonly [stratum: ExpressionNode, fraction: number])[];
      readonly seed?: bigint;
    })
  | (Unary<"show"> & {
      readonly style: "table" | "vertical" | "html";
      readonly rowCount: number;
      readonly truncate: number;
    });

type PythonNode =
  | (Unary<"pythonMap"> & { readonly function: PythonFunction })
  /** One input for `applyInPandas` and `applyInArrow`, two for a cogroup. */
  | {
      readonly kind: "pythonGroupMap";
      readonly function: PythonFunction;
      readonly inputs: readonly { readonly input: RelationNode; readonly keys: Expressions }[];
      /** Set for `applyInPandasWithState`. */
      readonly state?: GroupStateOptions;
    }
  | { readonly kind: "pythonTableFunction"; readonly function: PythonFunction; readonly args: Expressions };
