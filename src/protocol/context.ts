import type { Catalog } from "../../gen/spark/connect/catalog_pb.js";
import type { Relation as RelationMessage } from "../../gen/spark/connect/relations_pb.js";
import type { ParseOptions } from "../parser/index.js";
import type { Command } from "../plan/command.js";
import type { DeltaTarget } from "../plan/delta-command.js";
import type { Relation } from "../plan/plan.js";
import type { RelationNode } from "../plan/relation-node.js";
import type { DecodedRelations } from "./decoded-relations.js";

/** What decoding needs from the session that a plan was sent to. */
export interface DecodeContext {
  readonly parseOptions: ParseOptions;
  readonly decoded?: DecodedRelations;
  /** The plans that enclosing WithRelations messages brought along, by plan id. */
  readonly references?: ReadonlyMap<bigint, RelationNode>;
  /** An uploaded blob, by its hash. */
  blob(hash: string): Uint8Array;
  /** The rows of a checkpoint. */
  checkpoint(id: string): Promise<Relation>;
  /** What a session with classic Spark's rules knows of the DataFrames that it has seen. */
  readonly classic?: {
    originOf(planId: bigint, column: string): bigint;
    bindViews(node: RelationNode, planId: bigint): Promise<RelationNode>;
  };
  /** Set for a question about a plan, such as its schema, which must not change a table. */
  readonly onlyAnalyses?: boolean;
  /** The name by which statements reach a Delta table. It fails for anything else. */
  deltaTableName(table: DeltaTarget): Promise<readonly string[]>;
  /** Commands and catalog calls may stand where a relation does. They run at once, and their output takes their place. */
  runCommand(command: Command): Promise<Relation>;
  runCatalogCall(call: Catalog, planId?: bigint): Promise<Relation>;
}

/** How the decoders of single relations reach their inputs. */
export interface RelationDecoder extends DecodeContext {
  input(message: RelationMessage | undefined): Promise<RelationNode>;
}
