import type { TableProvider } from "../connectors/connector.js";
import type { IfExists } from "../plan/command.js";
import type { TableDefinition } from "../plan/command-parts.js";
import type { Relation } from "../plan/plan.js";
import type { Options } from "../plan/relation-node.js";
import type { Name } from "./entries.js";

/** A catalog of tables, opened for one statement. Names come without the catalog's own. */
export interface CatalogProvider {
  /** `options` are the statement's, as in `t WITH (…)`. */
  loadTable(name: Name, options: Options): Promise<TableProvider | undefined>;
  /** The table appears together with its rows, or not at all. */
  createTable(name: Name, table: NewTable): Promise<void>;
  /** False if there is no such table. */
  dropTable(name: Name): Promise<boolean>;
}

export interface NewTable {
  readonly definition: TableDefinition;
  /** For AS SELECT. They give the columns too. */
  readonly rows?: Relation;
  readonly ifExists: IfExists;
  /** REPLACE without CREATE OR. */
  readonly mustExist?: boolean;
}
