import type { Field } from "../types/data-type.js";
import type { IfExists } from "./command.js";
import type { Properties } from "./command-parts.js";
import type { ExpressionNode } from "./expression-node.js";

/** A table as Delta's statements name it. A name may be ``delta.`/path` ``; a path was written as a string. */
export type DeltaTarget = { readonly name: readonly string[] } | { readonly path: string };

export type AsOf = { readonly version: number } | { readonly timestamp: string };

/** A statement that Delta Lake adds to Spark, or a method of `DeltaTable` that has none. */
export interface DeltaCommand {
  readonly kind: "delta";
  readonly table: DeltaTarget;
  readonly action: DeltaAction;
}

export type DeltaAction =
  | { readonly kind: "isDeltaTable" }
  | { readonly kind: "describeDetail" }
  | { readonly kind: "describeHistory"; readonly limit?: number }
  | { readonly kind: "restore"; readonly asOf: AsOf }
  | {
      readonly kind: "optimize";
      readonly where: readonly PartitionFilter[];
      readonly zOrderBy: readonly (readonly string[])[];
      readonly full?: boolean;
    }
  /** `REORG TABLE … APPLY (PURGE)` */
  | { readonly kind: "purge"; readonly where: readonly PartitionFilter[] }
  | { readonly kind: "vacuum"; readonly retainHours?: number; readonly dryRun?: boolean; readonly lite?: boolean }
  | { readonly kind: "generate"; readonly mode: string }
  | { readonly kind: "convert"; readonly partitionBy?: readonly Field[]; readonly collectStats: boolean }
  | { readonly kind: "dropFeature"; readonly feature: string; readonly truncateHistory: boolean }
  /** The command's table is the source. */
  | {
      readonly kind: "clone";
      readonly asOf?: AsOf;
      readonly name: readonly string[];
      readonly ifExists: IfExists;
      /** REPLACE TABLE without CREATE OR. */
      readonly mustExist?: boolean;
      readonly location?: string;
      readonly properties: Properties;
    };

export type DeltaActionOf<K extends DeltaAction["kind"]> = Extract<DeltaAction, { kind: K }>;

export interface PartitionFilter {
  readonly node: ExpressionNode;
  readonly text: string;
}
