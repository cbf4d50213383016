import { unsupported, unsupportedOperationError } from "../../../errors/query-error.js";
import { qualified } from "../../../storage/paths.js";
import { containsType, isSpatial, structType } from "../../../types/data-type.js";
import { DELTA_VERSION, deltaError } from "../errors.js";
import type { Protocol } from "../log/actions.js";
import { allFields, GENERATION, INVARIANT, noteOf } from "./field-notes.js";
import * as properties from "./properties.js";
import type { TableState } from "./table-state.js";

interface Feature {
  /** Whether readers must know it too. */
  readonly bindsReaders?: true;
  /** The first writer version that has it without naming it. */
  readonly since?: number;
  /** What Emberline cannot do to a table that has it. */
  readonly lacks?: "reading" | "writing";
  readonly needs?: readonly string[];
  /** Whether a table's definition calls for it. */
  isUsedBy?(table: TableState): boolean;
}

const isOn = (property: properties.Property<boolean>) => (table: TableState) => table.property(property);
const hasNote = (key: string) => (table: TableState) =>
  allFields(table.schema).some(({ field }) => noteOf(field, key) !== undefined);
const hasType = (kind: string) => (table: TableState) =>
  containsType(structType(table.schema), (type) => type.kind === kind);
export const hasShapes = (table: TableState) => containsType(structType(table.schema), isSpatial);
const icebergCompat = (i: number): Feature => ({
  lacks: "writing",
  isUsedBy: isOn(properties.ICEBERG_COMPATIBILITY[i]),
});

/** Every table feature that Delta has. */
const FEATURES = new Map<string, Feature>(
  Object.entries<Feature>({
    appendOnly: { since: 2, isUsedBy: isOn(properties.APPEND_ONLY) },
    invariants: {
      since: 2,
      isUsedBy: (table) => hasNote(INVARIANT)(table) || allFields(table.schema).some(({ field }) => !field.nullable),
    },
    checkConstraints: {
      since: 3,
      isUsedBy: ({ metadata }) =>
        Object.keys(metadata.configuration).some((key) => key.startsWith(properties.CONSTRAINT_PREFIX)),
    },
    changeDataFeed: { since: 4, isUsedBy: isOn(properties.CHANGE_DATA_FEED) },
    generatedColumns: { since: 4, isUsedBy: hasNote(GENERATION) },
    columnMapping: {
      since: 5,
      bindsReaders: true,
      isUsedBy: (table) => table.property(properties.COLUMN_MAPPING) !== "none",
    },
    identityColumns: { since: 6, isUsedBy: hasNote("delta.identity.start") },
    allowColumnDefaults: {},
    checkpointProtection: {},
    clustering: { needs: ["domainMetadata"] },
    deletionVectors: { bindsReaders: true, isUsedBy: isOn(properties.DELETION_VECTORS) },
    domainMetadata: {},
    geospatial: { bindsReaders: true, isUsedBy: hasShapes },
    inCommitTimestamp: { isUsedBy: isOn(properties.IN_COMMIT_TIMESTAMPS) },
    materializePartitionColumns: {},
    timestampNtz: { bindsReaders: true, isUsedBy: hasType("timestampNtz") },
    typeWidening: { bindsReaders: true, isUsedBy: isOn(properties.TYPE_WIDENING) },
    "typeWidening-preview": { bindsReaders: true },
    v2Checkpoint: { bindsReaders: true, isUsedBy: (table) => table.property(properties.CHECKPOINT_POLICY) === "v2" },
    vacuumProtocolCheck: { bindsReaders: true },
    variantShredding: { bindsReaders: true, isUsedBy: isOn(properties.VARIANT_SHREDDING) },
    "variantShredding-preview": { bindsReaders: true },
    variantType: { bindsReaders: true, isUsedBy: hasType("variant") },
    "variantType-preview": { bindsReaders: true },
    "coordinatedCommits-preview": { lacks: "writing" },
    "redirectWriterOnly-preview": { lacks: "writing" },
    icebergCompatV1: icebergCompat(0),
    icebergCompatV2: icebergCompat(1),
    icebergCompatV3: icebergCompat(2),
    rowTracking: { lacks: "writing", isUsedBy: isOn(properties.ROW_TRACKING) },
    "adaptiveMetadata-preview": { bindsReaders: true, lacks: "reading" },
    catalogManaged: { bindsReaders: true, lacks: "reading" },
    "redirectReaderWriter-preview": { bindsReaders: true, lacks: "reading" },
  }),
);

/** The versions from which a protocol lists its features. */
const [LISTING_READER, LISTING_WRITER] = [3, 7];
export const DEFAULT_PROTOCOL: Protocol = { minReaderVersion: 1, minWriterVersion: 2 };

/** A feature's name as Delta spells it, if it has that feature. */
export function featureNamed(name: string): string | undefined {
  return [...FEATURES.keys()].find((known) => known.toLowerCase() === name.toLowerCase());
}

/** Those that a protocol lists, or that its versions stand for. */
export function featuresOf(protocol: Protocol): string[] {
  if (protocol.minWriterVersion >= LISTING_WRITER)
    return [...new Set([...(protocol.writerFeatures ?? []), ...(protocol.readerFeatures ?? [])])];
  return [...FEATURES].flatMap(([name, { since = Infinity, bindsReaders }]) =>
    since <= protocol.minWriterVersion && (!bindsReaders || protocol.minReaderVersion > 1) ? [name] : [],
  );
}

/** A feature's preview counts as the feature. */
export function hasFeature(protocol: Protocol, name: string): boolean {
  return featuresOf(protocol).some((feature) => feature === name || feature === `${name}-preview`);
}

/** The lowest protocol that has just these features, and those that they need. */
export function protocolWith(names: readonly string[]): Protocol {
  const all = [...new Set(names.flatMap((name) => [name, ...(FEATURES.get(name)?.needs ?? [])]))];
  const forReaders = all.filter((name) => FEATURES.get(name)?.bindsReaders);
  const isListed = (name: string) => FEATURES.get(name)?.since === undefined;
  const minReaderVersion = forReaders.some(isListed) ? LISTING_READER : forReaders.length > 0 ? 2 : 1;
  const minWriterVersion = Math.max(1, ...all.map((name) => FEATURES.get(name)?.since ?? LISTING_WRITER));
  const unlisted = { minReaderVersion, minWriterVersion };
  if (minWriterVersion < LISTING_WRITER && featuresOf(unlisted).length === all.length) return unlisted;
  const readerFeatures = minReaderVersion === LISTING_READER ? forReaders : undefined;
  return { minReaderVersion, minWriterVersion: LISTING_WRITER, readerFeatures, writerFeatures: all };
}

/** A table's protocol with the features that its definition calls for, and any others. It is the same object if it has them. */
export function upgradedProtocol(table: TableState, more: readonly string[] = []): Protocol {
  const used = [...FEATURES].flatMap(([name, feature]) => (feature.isUsedBy?.(table) ? [name] : []));
  const missing = [...used, ...more].filter((name) => !hasFeature(table.protocol, name));
  return missing.length === 0 ? table.protocol : protocolWith([...featuresOf(table.protocol), ...missing]);
}

export function requireReadable({ protocol, metadata }: TableState, path: string): void {
  if (protocol.minReaderVersion > LISTING_READER) throw tooNew(protocol, path);
  requireFeatures(protocol.readerFeatures ?? [], "reading", path);
  const format = metadata.format?.provider ?? "parquet";
  if (format !== "parquet") throw unsupported(`Delta tables of ${format} files`);
}

export function requireWritable(table: TableState, path: string): void {
  if (table.protocol.minWriterVersion > LISTING_WRITER) throw tooNew(table.protocol, path);
  requireFeatures(featuresOf(table.protocol), "writing", path);
  if (table.property(properties.SYMLINK_MANIFESTS))
    throw unsupported("Delta tables that keep symlink manifests up to date");
}

function requireFeatures(names: readonly string[], use: "reading" | "writing", path: string): void {
  const unknown = names.filter((name) => !FEATURES.has(name)).join(", ");
  if (unknown) {
    const condition =
      use === "reading" ? "DELTA_UNSUPPORTED_FEATURES_FOR_READ" : "DELTA_UNSUPPORTED_FEATURES_FOR_WRITE";
    const parameters = { tableNameOrPath: qualified(path), deltaVersion: DELTA_VERSION, unsupported: unknown };
    throw unsupportedOperationError(
      condition,
      `For ${use}, ${path} needs unknown table features: ${unknown}.`,
      parameters,
    );
  }
  const lacked = names.find((name) => [use, "reading"].includes(FEATURES.get(name)?.lacks ?? ""));
  if (lacked) throw unsupported(`${use} a Delta table that has the feature ${lacked}`);
}

function tooNew({ minReaderVersion, minWriterVersion }: Protocol, path: string) {
  const detail = `${path} needs reader version ${minReaderVersion} and writer version ${minWriterVersion} of Delta's protocol.`;
  return deltaError("DELTA_INVALID_PROTOCOL_VERSION", detail, {
    tableNameOrPath: qualified(path),
    readerRequired: String(minReaderVersion),
    writerRequired: String(minWriterVersion),
    deltaVersion: DELTA_VERSION,
    supportedReaders: "0, 1, 2, 3",
    supportedWriters: "0, 1, 2, 3, 4, 5, 7",
  });
}
