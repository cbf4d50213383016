// A snapshot keeps its parent's manifests, but for those that lose a file, and adds one for its new files.
import { randomBytes } from "node:crypto";
import type { Properties } from "../../../plan/command-parts.js";
import { mapConcurrently } from "../../../storage/concurrency.js";
import { validationError } from "../errors.js";
import type { IcebergTable } from "../iceberg-table.js";
import type { ContentFile } from "../manifests/content-file.js";
import { type Entry, entriesOf, isLive, type Manifest, manifestsOf } from "../manifests/reading.js";
import { encodeManifest, encodeManifestList, isListable, type NewSnapshot } from "../manifests/writing.js";
import { headOf, MAIN, refOf, type Snapshot } from "../metadata/table-metadata.js";
import type { TableUpdate } from "../metadata/updates.js";
import { groupedBy, packed } from "./grouping.js";
import { summaryOf } from "./summary.js";
import { deleteQuietly, type IcebergTransaction } from "./transaction.js";

export interface SnapshotChange {
  readonly operation: "append" | "overwrite" | "delete" | "replace";
  readonly added?: readonly ContentFile[];
  readonly removal?: Removal;
  /** Fails if what other writers have committed, up to `head`, conflicts with this change. */
  validate?(head: Snapshot | undefined, current: IcebergTable): Promise<void>;
  /** For files that hold old rows: the sequence number by which deletes go on applying to them. */
  readonly dataSequence?: number;
  /** One that does not exist starts from `main`. */
  readonly branch?: string;
  /** Whether the snapshot only waits to be published, so that no branch moves. */
  readonly isStaged?: boolean;
  readonly summary?: Properties;
}

export interface Removal {
  mayAffect?(manifest: Manifest): boolean;
  picks(file: ContentFile): boolean;
  /** The commit fails if one of these is no longer there to remove. */
  readonly required?: readonly ContentFile[];
}

export function removalOf(files: readonly ContentFile[], areRequired: boolean): Removal | undefined {
  const paths = new Set(files.map(({ path }) => path));
  return files.length > 0 ? { picks: ({ path }) => paths.has(path), required: areRequired ? files : [] } : undefined;
}

export function commitSnapshot(transaction: IcebergTransaction, change: SnapshotChange): Promise<boolean> {
  let attempt = 0;
  return transaction.commit((current) => new SnapshotProducer(transaction, current, ++attempt).produce(change));
}

class SnapshotProducer {
  private readonly snapshot: NewSnapshot;
  private readonly removed: ContentFile[] = [];
  private manifestCount = 0;

  constructor(
    private readonly transaction: IcebergTransaction,
    private readonly table: IcebergTable,
    private readonly attempt: number,
  ) {
    const id = randomBytes(8).readBigUInt64LE() >> 1n;
    this.snapshot = { id, sequence: table.metadata["last-sequence-number"] + 1 };
  }

  async produce(change: SnapshotChange): Promise<TableUpdate[]> {
    const { table, transaction } = this;
    const { metadata } = table;
    const { id, sequence } = this.snapshot;
    const { operation, added = [], branch = MAIN } = change;
    table.requireWritable();
    const ref = refOf(metadata, branch);
    if (ref?.type === "tag") throw validationError(`${branch} is a tag, and only a branch can be written to.`);
    const parent = headOf(metadata, ref ? branch : MAIN);
    await change.validate?.(parent, table);
    const inherited = (await manifestsOf(parent, table)).filter(({ hasLiveFiles }) => hasLiveFiles);
    const fresh = await this.addedManifests(change);
    const manifests = await this.merged([...fresh, ...(await this.remaining(inherited, fresh, change.removal))]);
    manifests.sort((a, b) => Number(a.holdsDeletes) - Number(b.holdsDeletes));
    const list = `${table.folder("metadata")}/snap-${id}-${this.attempt}-${transaction.id}.avro`;
    await transaction.put(list, await encodeManifestList(manifests, this.snapshot, parent));
    const kept = manifests.filter(({ snapshotId }) => snapshotId !== id).length;
    const counts = { created: manifests.length - kept, kept, replaced: inherited.length - kept };
    const snapshot: Snapshot = {
      "sequence-number": sequence,
      "snapshot-id": id,
      "parent-snapshot-id": parent?.["snapshot-id"],
      // Time travel could not tell apart two snapshots of one millisecond.
      "timestamp-ms": Math.max(Date.now(), (parent?.["timestamp-ms"] ?? 0) + 1),
      summary: { ...change.summary, operation, ...summaryOf(added, this.removed, counts, parent) },
      "manifest-list": list,
      "schema-id": metadata["current-schema-id"],
    };
    const move = { ...ref, action: "set-snapshot-ref", "ref-name": branch, type: "branch", "snapshot-id": id } as const;
    return [{ action: "add-snapshot", snapshot }, ...(change.isStaged ? [] : [move])];
  }

  private addedManifests({ added = [], dataSequence }: SnapshotChange): Promise<Manifest[]> {
    const { id: snapshotId, sequence } = this.snapshot;
    const entry = { status: "added", snapshotId, sequence: dataSequence ?? sequence, fileSequence: sequence } as const;
    const groups = groupedBy(added, ({ content, spec }) => `${content === "data"} ${spec.id}`);
    return mapConcurrently(groups, (files) => this.write(files.map((file) => ({ ...entry, file }))));
  }

  /** Delete files go too, once they are older than every data file. */
  private async remaining(inherited: readonly Manifest[], fresh: readonly Manifest[], removal: Removal | undefined) {
    const filtered = (ofDeletes: boolean, oldest = 0) =>
      mapConcurrently(
        inherited.filter(({ holdsDeletes }) => holdsDeletes === ofDeletes),
        async (manifest) => {
          const mayLose = manifest.minSequence < oldest || (removal && removal.mayAffect?.(manifest) !== false);
          if (!mayLose && isListable(manifest)) return manifest;
          return this.without(manifest, ({ file, sequence }) => sequence < oldest || (removal?.picks(file) ?? false));
        },
      );
    const data = (await filtered(false)).flatMap((manifest) => manifest ?? []);
    const ages = [...fresh, ...data].flatMap(({ holdsDeletes, minSequence }) => (holdsDeletes ? [] : [minSequence]));
    const deletes = await filtered(true, this.removed.length > 0 ? Math.min(this.snapshot.sequence, ...ages) : 0);
    const gone = new Set(this.removed.map(({ path }) => path));
    const missing = removal?.required?.filter(({ path }) => !gone.has(path)).map(({ path }) => path) ?? [];
    if (missing.length > 0)
      throw validationError(`Another writer has removed files that this change replaces: ${missing}`);
    return [...data, ...deletes.flatMap((manifest) => manifest ?? [])];
  }

  private async without(manifest: Manifest, picks: (entry: Entry) => boolean): Promise<Manifest | undefined> {
    const entries = (await entriesOf(manifest, this.table)).filter(isLive).map((entry): Entry => {
      if (!picks(entry)) return { ...entry, status: "existing" };
      this.removed.push(entry.file);
      return { ...entry, status: "deleted", snapshotId: this.snapshot.id };
    });
    if (entries.every(isLive) && isListable(manifest)) return manifest;
    return entries.length > 0 ? this.write(entries) : undefined;
  }

  /** Many small appends would leave a manifest each, so once enough small ones have gathered they become one. */
  private async merged(manifests: Manifest[]): Promise<Manifest[]> {
    const { table, snapshot } = this;
    const [enough, target] = [
      table.number("commit.manifest.min-count-to-merge", 100),
      table.number("commit.manifest.target-size-bytes", 8 << 20),
    ];
    if (manifests.length < enough || !table.isEnabled("commit.manifest-merge.enabled", true)) return manifests;
    const groups = groupedBy(manifests, ({ holdsDeletes, spec }) => `${holdsDeletes} ${spec.id}`);
    // The bin with the newest manifest is still filling.
    const bins = groups.flatMap((group) => {
      const [newest, ...full] = packed(group.toReversed(), target)
        .map((bin) => bin.toReversed())
        .reverse();
      return [...(newest.length < enough ? newest.map((manifest) => [manifest]) : [newest]), ...full];
    });
    const carried = (entry: Entry): Entry[] =>
      entry.snapshotId === snapshot.id ? [entry] : isLive(entry) ? [{ ...entry, status: "existing" }] : [];
    return mapConcurrently(bins, async (bin) => {
      if (bin.length === 1) return bin[0];
      const merged = await this.write(
        (await mapConcurrently(bin, (manifest) => entriesOf(manifest, table))).flat().flatMap(carried),
      );
      await deleteQuietly(
        bin.flatMap(({ snapshotId, path }) => (snapshotId === snapshot.id ? [path] : [])),
        table,
      );
      return merged;
    });
  }

  private async write(entries: readonly Entry[]): Promise<Manifest> {
    const path = `${this.table.folder("metadata")}/${this.transaction.id}-${this.attempt}-m${this.manifestCount++}.avro`;
    const { bytes, manifest } = await encodeManifest(path, entries, this.snapshot, this.table);
    await this.transaction.put(path, bytes);
    return manifest;
  }
}
