import { qualified } from "../../../storage/paths.js";
import { deltaError } from "../errors.js";
import { TableState } from "../table/table-state.js";
import type { Actions, AddFile, DomainMetadata, Metadata, Protocol, RemoveFile, SetTransaction } from "./actions.js";
import { decodePath } from "./paths.js";

interface Contents {
  /** By `fileKey`. */
  readonly added: ReadonlyMap<string, AddFile>;
  readonly removed: ReadonlyMap<string, RemoveFile>;
  readonly transactions: ReadonlyMap<string, SetTransaction>;
  readonly domains: ReadonlyMap<string, DomainMetadata>;
}

/** A table at one version. It holds nothing of a session, so all share it. */
export class Snapshot extends TableState {
  readonly files: readonly AddFile[];

  constructor(
    protocol: Protocol,
    metadata: Metadata,
    readonly version: number,
    readonly contents: Contents,
  ) {
    super(protocol, metadata);
    this.files = [...contents.added.values()];
  }

  /** The files that have been removed, as far as the log still tells. */
  get tombstones(): RemoveFile[] {
    return [...this.contents.removed.values()];
  }

  /** The columns of CLUSTER BY, each as the physical names of its path. */
  get clustering(): readonly (readonly string[])[] | undefined {
    const domain = this.contents.domains.get("delta.clustering");
    return domain && JSON.parse(domain.configuration).clusteringColumns;
  }
}

/** A file with one deletion vector is another than the same file with the next. */
export function fileKey({ path, deletionVector: vector }: AddFile | RemoveFile, root: string): string {
  const file = decodePath(path, root);
  return vector ? `${file}\0${vector.storageType}${vector.pathOrInlineDv}@${vector.offset ?? ""}` : file;
}

/** Applies actions, oldest first, to a snapshot or to nothing. */
export function replay(base: Snapshot | undefined, steps: readonly Actions[], version: number, root: string): Snapshot {
  const added = new Map(base?.contents.added);
  const removed = new Map(base?.contents.removed);
  const transactions = new Map(base?.contents.transactions);
  const domains = new Map(base?.contents.domains);
  for (const actions of steps) {
    for (const file of actions.remove) {
      const key = fileKey(file, root);
      added.delete(key);
      removed.set(key, file);
    }
    for (const file of actions.add) {
      const key = fileKey(file, root);
      added.set(key, file);
      removed.delete(key);
    }
    for (const transaction of actions.txn) transactions.set(transaction.appId, transaction);
    for (const domain of actions.domainMetadata) {
      if (domain.removed) domains.delete(domain.domain);
      else domains.set(domain.domain, domain);
    }
  }
  const protocol = steps.findLast((actions) => actions.protocol)?.protocol ?? base?.protocol;
  const metadata = steps.findLast((actions) => actions.metaData)?.metaData ?? base?.metadata;
  if (protocol && metadata) return new Snapshot(protocol, metadata, version, { added, removed, transactions, domains });
  const operation = protocol ? "metadata" : "protocol";
  const detail = `The Delta log of ${qualified(root)} has no ${operation} up to version ${version}.`;
  throw deltaError("DELTA_STATE_RECOVER_ERROR", detail, { operation, version: String(version) });
}
