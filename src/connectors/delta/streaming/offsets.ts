import type { Offset } from "../../stream.js";
import { deltaError } from "../errors.js";

/** How far a stream has read: all of the earlier versions, and of this one the files up to `index`. */
export interface Position {
  readonly version: number;
  readonly index: number;
  /** Whether the files are all that the table has at that version, and not only those of its commit. */
  readonly isSnapshot: boolean;
}

export function before(version: number, isSnapshot = false): Position {
  return { version, index: -1, isSnapshot };
}

/** In Delta's own form, which progress reports show. */
export function offsetOf({ version, index, isSnapshot }: Position, tableId: string): Offset {
  return JSON.stringify({
    sourceVersion: 1,
    reservoirId: tableId,
    reservoirVersion: version,
    index,
    isStartingVersion: isSnapshot,
  });
}

export function positionOf(offset: Offset, tableId: string): Position {
  const { reservoirId, reservoirVersion, index, isStartingVersion } = JSON.parse(offset);
  requireSameTable(reservoirId, tableId);
  return { version: reservoirVersion, index, isSnapshot: isStartingVersion };
}

export function requireSameTable(oldTableId: string, newTableId: string): void {
  if (oldTableId === newTableId) return;
  const detail = `The stream has read the Delta table ${oldTableId}, and this one is ${newTableId}. Use a new checkpoint.`;
  throw deltaError("DIFFERENT_DELTA_TABLE_READ_BY_STREAMING_SOURCE", detail, { newTableId, oldTableId });
}
