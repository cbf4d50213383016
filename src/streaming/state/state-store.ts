import { joinPath } from "../../storage/paths.js";
import type { Storage } from "../../storage/storage.js";
import type { StatefulOperator } from "./operators/operator.js";
import { encodeState, StateFile, unreadableState } from "./state-file.js";
import { checkStateSchema, type OperatorSchema, schemaOf } from "./state-schema.js";
import type { StateTable } from "./state-table.js";
import type { WatermarkPair } from "./watermarks.js";

/** Reading one more file at a restart takes about as long as reading this many rows. */
const ROWS_PER_FILE = 100;
/** So that a small state is not a snapshot in every batch, with a file to delete each time. */
const FEWEST_ROWS_BETWEEN_SNAPSHOTS = 1000;

/**
 * A query's state in its checkpoint, with a file for each batch. A file holds the batch's changes, until those since the
 * last snapshot outweigh the state itself. So what is written, and what a restart reads, are each at most about twice
 * what they must be.
 */
export class StateStore {
  private readonly tables: readonly StateTable[];
  private readonly schemas: readonly OperatorSchema[];
  private snapshot: number | undefined;
  private rowsSinceSnapshot = 0;
  /** The files that exist, oldest first. */
  private versions = new Set<number>();

  constructor(
    private readonly storage: Storage,
    private readonly folder: string,
    operators: readonly StatefulOperator[],
  ) {
    this.tables = operators.flatMap(({ tables }) => tables);
    this.schemas = operators.map(schemaOf);
  }

  /** Loads the state as a batch left it, and gives its watermarks. Undefined if the query kept nothing until then. */
  async load(batchId: number): Promise<WatermarkPair | undefined> {
    const listed = (await this.storage.list(this.folder)).filter((name) => /^\d+$/.test(name)).map(Number);
    this.versions = new Set(listed.sort((a, b) => a - b));
    if (!this.versions.has(batchId) && (this.schemas.length === 0 || !listed.some((version) => version < batchId))) {
      checkStateSchema([], this.schemas);
      return undefined;
    }
    const read = async (version: number) => {
      const path = this.pathOf(version);
      if (!this.versions.has(version)) throw unreadableState(path, "is missing");
      return new StateFile(path, await this.storage.readAll(path));
    };
    const last = await read(batchId);
    const { snapshot, operators, watermark } = last.header;
    checkStateSchema(operators, this.schemas);
    for (let version = snapshot; version <= batchId; version++) {
      const count = (version === batchId ? last : await read(version)).applyTo(this.tables);
      if (version > snapshot) this.rowsSinceSnapshot += count + ROWS_PER_FILE;
      for (const table of this.tables) table.takeChanges();
    }
    this.snapshot = snapshot;
    return watermark;
  }

  /** The version before stays whole, since this batch may yet fail to commit. */
  async save(batchId: number, watermark: WatermarkPair): Promise<void> {
    const { tables, snapshot: oldest = batchId } = this;
    let changes = tables.map((table) => table.takeChanges());
    this.rowsSinceSnapshot += changes.reduce(
      (count, { written, removed }) => count + written.length + removed.length,
      ROWS_PER_FILE,
    );
    const size = tables.reduce((count, table) => count + table.size, 0);
    if (this.snapshot === undefined || this.rowsSinceSnapshot > Math.max(size, FEWEST_ROWS_BETWEEN_SNAPSHOTS)) {
      changes = tables.map((table) => ({ written: table.all(), removed: [] }));
      [this.snapshot, this.rowsSinceSnapshot] = [batchId, 0];
    }
    const version = { snapshot: this.snapshot, watermark, operators: this.schemas };
    await this.storage.put(this.pathOf(batchId), encodeState(version, tables, changes));
    this.versions.add(batchId);
    for (const old of this.versions) {
      if (old >= oldest) break;
      await this.storage.delete(this.pathOf(old));
      this.versions.delete(old);
    }
  }

  private pathOf(version: number): string {
    return joinPath(this.folder, String(version));
  }
}
