// Branches and tags, and the procedures that move a branch to another snapshot.
import type { ChangeOf } from "../ddl/layout.js";
import { invalidArgument, validationError } from "../errors.js";
import type { IcebergTable } from "../iceberg-table.js";
import { ancestorsOf, headOf, MAIN, refOf, snapshotById } from "../metadata/table-metadata.js";
import type { TableUpdate } from "../metadata/updates.js";
import { commitSnapshot } from "../write/snapshots.js";
import { commitChange, IcebergTransaction } from "../write/transaction.js";

export async function createRef(table: IcebergTable, change: ChangeOf<"createRef">): Promise<void> {
  const { name, type, create, replace, ifNotExists } = change;
  const retention = {
    ...(change.minSnapshotsToKeep !== undefined && { "min-snapshots-to-keep": change.minSnapshotsToKeep }),
    ...(change.maxSnapshotAgeMs !== undefined && { "max-snapshot-age-ms": change.maxSnapshotAgeMs }),
    ...(change.maxRefAgeMs !== undefined && { "max-ref-age-ms": change.maxRefAgeMs }),
  };
  if (Object.values(retention).some((limit) => limit <= 0))
    throw invalidArgument("What a branch or tag retains must be above 0.");
  // A branch of an empty table starts with an empty snapshot.
  const isFirst =
    type === "branch" &&
    create &&
    change.snapshotId === undefined &&
    !headOf(table.metadata) &&
    !refOf(table.metadata, name);
  if (isFirst) await commitSnapshot(new IcebergTransaction(table), { operation: "append", branch: name });
  await commitChange(table, ({ metadata }) => {
    const old = refOf(metadata, name);
    if (old && !replace && !isFirst) {
      if (ifNotExists) return [];
      throw invalidArgument(`${table.name} has a branch or tag ${name} already.`);
    }
    if (old ? old.type !== type : !create) throw invalidArgument(`${table.name} has no ${type} ${name}.`);
    const id = change.snapshotId ?? refOf(metadata, isFirst ? name : MAIN)?.["snapshot-id"];
    if (id === undefined)
      throw invalidArgument(`${table.name} has no snapshot yet for the ${type} ${name} to point to.`);
    if (!snapshotById(metadata, id)) throw validationError(`${table.name} has no snapshot ${id}.`);
    return [{ ...old, ...retention, action: "set-snapshot-ref", "ref-name": name, type, "snapshot-id": id }];
  });
}

export function dropRef(table: IcebergTable, { name, type, ifExists }: ChangeOf<"dropRef">): Promise<void> {
  return commitChange(table, ({ metadata }) => {
    const old = refOf(metadata, name);
    if (name === MAIN) throw invalidArgument("The branch main cannot be dropped.");
    if (!old && ifExists) return [];
    if (old?.type !== type) throw invalidArgument(`${table.name} has no ${type} ${name}.`);
    return [{ action: "remove-snapshot-ref", "ref-name": name }];
  });
}

export interface Move {
  readonly previous: bigint | undefined;
  readonly current: bigint;
}

async function moveBranch(
  table: IcebergTable,
  branch: string,
  choose: (current: IcebergTable) => bigint,
): Promise<Move> {
  let move: Move = { previous: undefined, current: 0n };
  await commitChange(table, (current): TableUpdate[] => {
    const old = refOf(current.metadata, branch);
    if (old?.type === "tag") throw invalidArgument(`${branch} is a tag, and not a branch.`);
    move = { previous: old?.["snapshot-id"], current: choose(current) };
    if (move.previous === move.current) return [];
    return [{ ...old, action: "set-snapshot-ref", "ref-name": branch, type: "branch", "snapshot-id": move.current }];
  });
  return move;
}

function requireSnapshot({ metadata, name }: IcebergTable, id: bigint): bigint {
  if (snapshotById(metadata, id)) return id;
  throw validationError(`${name} has no snapshot ${id}.`);
}

export function rollbackToSnapshot(table: IcebergTable, id: bigint): Promise<Move> {
  return moveBranch(table, MAIN, (current) => {
    const { metadata } = current;
    requireSnapshot(current, id);
    if (ancestorsOf(metadata, headOf(metadata)).some((snapshot) => snapshot["snapshot-id"] === id)) return id;
    throw validationError(`The snapshot ${id} is not an ancestor of the current one. Use set_current_snapshot.`);
  });
}

export function rollbackToTimestamp(table: IcebergTable, millis: number): Promise<Move> {
  return moveBranch(table, MAIN, ({ metadata }) => {
    const found = ancestorsOf(metadata, headOf(metadata)).find((snapshot) => snapshot["timestamp-ms"] < millis);
    if (found) return found["snapshot-id"];
    throw invalidArgument(`${table.name} has no snapshot from before that time to roll back to.`);
  });
}

/** To a snapshot's id, or to where a branch or tag points. */
export function setCurrentSnapshot(table: IcebergTable, target: bigint | string): Promise<Move> {
  return moveBranch(table, MAIN, (current) => {
    const id = typeof target === "string" ? refOf(current.metadata, target)?.["snapshot-id"] : target;
    if (id === undefined) throw validationError(`${table.name} has no branch or tag ${target}.`);
    return requireSnapshot(current, id);
  });
}

export function fastForward(table: IcebergTable, branch: string, to: string): Promise<Move> {
  return moveBranch(table, branch, ({ metadata }) => {
    const [from, head] = [headOf(metadata, branch), headOf(metadata, to)];
    if (!head) throw invalidArgument(`${table.name} has no branch or tag ${to}.`);
    if (from && !ancestorsOf(metadata, head).includes(from))
      throw invalidArgument(`${branch} is not an ancestor of ${to}, so it cannot be fast-forwarded.`);
    return head["snapshot-id"];
  });
}
