// What a Delta log holds, under the names of its protocol. Members that we do not know are carried along unchanged.
import { parse, stringify } from "lossless-json";
import { damagedLog } from "../errors.js";

export type TextMap = Readonly<Record<string, string>>;
export type PartitionValues = Readonly<Record<string, string | null>>;

export interface DeletionVectorDescriptor {
  /** `u`: a file in the table, named by a UUID. `p`: an absolute path. `i`: the bytes themselves. */
  readonly storageType: string;
  readonly pathOrInlineDv: string;
  readonly offset?: number;
  readonly sizeInBytes: number;
  readonly cardinality: number;
}

interface FileAction {
  /** A URI, usually relative to the table. `DeltaLog.resolve` gives the file. */
  readonly path: string;
  /** False if rows only move between files. */
  readonly dataChange: boolean;
  readonly tags?: TextMap;
  readonly deletionVector?: DeletionVectorDescriptor;
}

export interface AddFile extends FileAction {
  /** By physical name. */
  readonly partitionValues: PartitionValues;
  readonly size: number;
  readonly modificationTime: number;
  /** JSON. */
  readonly stats?: string;
}

export interface RemoveFile extends FileAction {
  readonly deletionTimestamp?: number;
  readonly extendedFileMetadata?: boolean;
  readonly partitionValues?: PartitionValues;
  readonly size?: number;
}

export interface ChangeFile extends FileAction {
  readonly partitionValues: PartitionValues;
  readonly size: number;
}

export interface Metadata {
  readonly id: string;
  readonly name?: string;
  readonly description?: string;
  readonly format: { readonly provider: string; readonly options: TextMap };
  /** Absent for a table that was created with no columns. */
  readonly schemaString?: string;
  readonly partitionColumns: readonly string[];
  readonly configuration: TextMap;
  readonly createdTime?: number;
}

export interface Protocol {
  readonly minReaderVersion: number;
  readonly minWriterVersion: number;
  readonly readerFeatures?: readonly string[];
  readonly writerFeatures?: readonly string[];
}

/** How far an application, such as a streaming query, has got. */
export interface SetTransaction {
  readonly appId: string;
  readonly version: bigint;
  readonly lastUpdated?: number;
}

export interface DomainMetadata {
  readonly domain: string;
  /** JSON. */
  readonly configuration: string;
  readonly removed: boolean;
}

/** Writers may put anything here, so all but the timestamp that the protocol defines is untyped. */
export interface CommitInfo {
  readonly inCommitTimestamp?: number;
  readonly [name: string]: unknown;
}

/** The actions of one commit or checkpoint. */
export interface Actions {
  readonly commitInfo?: CommitInfo;
  readonly metaData?: Metadata;
  readonly protocol?: Protocol;
  readonly txn: readonly SetTransaction[];
  readonly domainMetadata: readonly DomainMetadata[];
  readonly add: readonly AddFile[];
  readonly remove: readonly RemoveFile[];
  readonly cdc: readonly ChangeFile[];
  /** Only in V2 checkpoints. */
  readonly sidecar: readonly { readonly path: string }[];
}

export const NO_ACTIONS: Actions = { txn: [], domainMetadata: [], add: [], remove: [], cdc: [], sidecar: [] };

/** What a JSON line or a checkpoint's row holds: one action, under its kind. */
export type ActionRecord = { readonly [K in keyof Actions]?: Actions[K] extends readonly (infer A)[] ? A : Actions[K] };

/** What each action cannot do without. */
const REQUIRED: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  add: { path: "string", size: "number" },
  remove: { path: "string" },
  cdc: { path: "string" },
  sidecar: { path: "string" },
  metaData: { id: "string" },
  protocol: { minReaderVersion: "number", minWriterVersion: "number" },
  txn: { appId: "string", version: "bigint" },
  domainMetadata: { domain: "string" },
};

export function gatherActions(records: readonly ActionRecord[], file: string): Actions {
  for (const [kind, action] of records.flatMap((record) => Object.entries(record))) {
    for (const [name, type] of Object.entries(REQUIRED[kind] ?? {})) {
      if (action && typeof Reflect.get(Object(action), name) !== type)
        throw damagedLog(file, `an action of the kind ${kind} lacks its ${name}.`);
    }
  }
  const metaData = records.findLast((record) => record.metaData)?.metaData;
  return {
    commitInfo: records.find((record) => record.commitInfo)?.commitInfo,
    metaData: metaData && {
      ...metaData,
      partitionColumns: metaData.partitionColumns ?? [],
      configuration: metaData.configuration ?? {},
    },
    protocol: records.findLast((record) => record.protocol)?.protocol,
    txn: records.flatMap(({ txn }) => txn ?? []),
    domainMetadata: records.flatMap(({ domainMetadata }) => domainMetadata ?? []),
    add: records.flatMap(({ add }) => (add ? { ...add, partitionValues: add.partitionValues ?? {} } : [])),
    remove: records.flatMap(({ remove }) => remove ?? []),
    cdc: records.flatMap(({ cdc }) => cdc ?? []),
    sidecar: records.flatMap(({ sidecar }) => sidecar ?? []),
  };
}

export function parseActions(text: string, file: string): Actions {
  const records = text.split("\n").flatMap((line, i) => {
    try {
      return line.trim() === "" ? [] : [parseLine(line)];
    } catch {
      throw damagedLog(file, `line ${i + 1} is not an action in JSON.`);
    }
  });
  return gatherActions(records, file);
}

function parseLine(line: string): ActionRecord {
  const record = JSON.parse(line);
  if (!record.txn) return record;
  // Applications count in all 64 bits, which JSON.parse would round.
  const exact = Object(parse(line, undefined, (digits) => digits));
  return { txn: { ...record.txn, version: BigInt(exact.txn.version) } };
}

/** `commitInfo` comes first, where readers of in-commit timestamps expect it. */
export function actionRecords(actions: Actions): ActionRecord[] {
  const { commitInfo, metaData, protocol } = actions;
  return [
    ...(commitInfo ? [{ commitInfo }] : []),
    ...(metaData ? [{ metaData }] : []),
    ...(protocol ? [{ protocol }] : []),
    ...actions.txn.map((txn) => ({ txn })),
    ...actions.domainMetadata.map((domainMetadata) => ({ domainMetadata })),
    ...actions.add.map((add) => ({ add })),
    ...actions.remove.map((remove) => ({ remove })),
    ...actions.cdc.map((cdc) => ({ cdc })),
  ];
}

export function actionsText(actions: Actions): string {
  return actionRecords(actions)
    .map((record) => `${record.txn ? stringify(record) : JSON.stringify(record)}\n`)
    .join("");
}

export function removalOf(file: AddFile, dataChange = true): RemoveFile {
  const { path, partitionValues, size, tags, deletionVector } = file;
  const deletionTimestamp = Date.now();
  return {
    path,
    deletionTimestamp,
    dataChange,
    extendedFileMetadata: true,
    partitionValues,
    size,
    tags,
    deletionVector,
  };
}
