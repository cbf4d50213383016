// Turns the metadata that a statement proposes into a valid definition: checked, with column ids and a protocol.

import { randomUUID } from "node:crypto";
import { analysisError, unsupported, unsupportedOperationError } from "../../../errors/query-error.js";
import { isCollated } from "../../../types/collation/collated-types.js";
import {
  ANY_SRID,
  containsType,
  type DataType,
  type Field,
  isAnsiInterval,
  isSpatial,
  structType,
} from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import { quoteName, quoteType, typeName } from "../../../types/type-names.js";
import { requirePartitionType } from "../../files/partition-names.js";
import { findField } from "../../table-formats/field-paths.js";
import { deltaError } from "../errors.js";
import type { Metadata, Protocol, TextMap } from "../log/actions.js";
import { DEFAULT_PROTOCOL, featureNamed, featuresOf, hasFeature, protocolWith, upgradedProtocol } from "./features.js";
import { allFields, COLUMN_ID, DEFAULT, mapFields, noteOf, PHYSICAL_NAME, withNotes } from "./field-notes.js";
import { COLUMN_MAPPING, defaultProperties, FEATURE_PREFIX, MAX_COLUMN_ID } from "./properties.js";
import { TableState, withSchema } from "./table-state.js";

const VERSION_KEYS = ["delta.minReaderVersion", "delta.minWriterVersion"];

export interface Definition extends Partial<Pick<Metadata, "description" | "partitionColumns" | "configuration">> {
  readonly fields: readonly Field[];
}

/** Whether a property asks for a protocol or a feature, and so is not kept as a property. */
export function isProtocolKey(key: string): boolean {
  return VERSION_KEYS.includes(key) || key.toLowerCase().startsWith(FEATURE_PREFIX);
}

/** The metadata of a new table, or of one that takes the place of `old`. */
export function newMetadata({ fields, ...definition }: Definition, settings: Settings, old?: Metadata): Metadata {
  const metadata: Metadata = {
    id: old?.id ?? randomUUID(),
    description: definition.description,
    format: { provider: "parquet", options: {} },
    partitionColumns: definition.partitionColumns ?? [],
    configuration: { ...defaultProperties(settings), ...definition.configuration },
    createdTime: old?.createdTime ?? Date.now(),
  };
  return withSchema(metadata, fields);
}

/**
 * The table that `proposed` gives, as a change to `old`. Properties that ask for a protocol or a feature are moved into
 * the protocol. With `isReplacement`, none of the old files will be kept.
 */
export function defineTable(proposed: Metadata, old: TableState | undefined, isReplacement = false): TableState {
  const configuration = Object.fromEntries(
    Object.entries(proposed.configuration).filter(([key]) => !isProtocolKey(key)),
  );
  const asked = askedProtocol(proposed.configuration, old?.protocol);
  const unmapped = new TableState(asked, { ...proposed, configuration });
  checkSchema(unmapped);
  const table = new TableState(asked, withColumnIds(unmapped, old, isReplacement));
  const protocol = upgradedProtocol(table);
  if (old && !isReplacement && hasFeature(protocol, "timestampNtz") && !hasFeature(asked, "timestampNtz")) {
    const detail = `A TIMESTAMP_NTZ column needs a feature. First set '${FEATURE_PREFIX}timestampNtz' = 'supported'.`;
    const parameters = { unsupportedFeatures: "timestampNtz", supportedFeatures: featuresOf(asked).sort().join(", ") };
    throw deltaError("DELTA_FEATURES_REQUIRE_MANUAL_ENABLEMENT", detail, parameters);
  }
  if (!hasFeature(protocol, "allowColumnDefaults") && table.schema.some((field) => noteOf(field, DEFAULT))) {
    const detail = `A default needs a feature. Set '${FEATURE_PREFIX}allowColumnDefaults' = 'supported'.`;
    throw analysisError("WRONG_COLUMN_DEFAULTS_FOR_DELTA_FEATURE_NOT_ENABLED", detail, {
      commandType: old ? "ALTER TABLE" : "CREATE TABLE",
    });
  }
  return new TableState(protocol, table.metadata);
}

function askedProtocol(configuration: TextMap, current: Protocol | undefined): Protocol {
  const named = Object.entries(configuration).flatMap(([key, status]) => {
    if (!key.toLowerCase().startsWith(FEATURE_PREFIX)) return [];
    const feature = featureNamed(key.slice(FEATURE_PREFIX.length));
    if (!feature)
      throw deltaError("DELTA_UNSUPPORTED_FEATURES_IN_CONFIG", `${key} names no table feature.`, { configs: key });
    if (["supported", "enabled"].includes(status.toLowerCase())) return [feature];
    throw deltaError("DELTA_UNSUPPORTED_FEATURE_STATUS", `${key} can only be 'supported'.`, { feature, status });
  });
  const [reader, writer] = VERSION_KEYS.map((key) => configuration[key]);
  const versions = { minReaderVersion: Number(reader ?? 1), minWriterVersion: Number(writer ?? 2) };
  const implied = !current || reader || writer ? featuresOf(versions) : [];
  const had = current ? featuresOf(current) : [];
  const all = [...new Set([...had, ...implied, ...named])];
  if (current && all.length === had.length) return current;
  return protocolWith(all.length === 0 && versions.minWriterVersion > 1 ? featuresOf(DEFAULT_PROTOCOL) : all);
}

/** Gives each field that lacks them an id and a physical name, if the table maps columns. */
function withColumnIds(table: TableState, old: TableState | undefined, isReplacement: boolean): Metadata {
  const [oldMode, newMode] = [old?.property(COLUMN_MAPPING) ?? "none", table.property(COLUMN_MAPPING)];
  const keepsFiles = old !== undefined && !isReplacement;
  if (keepsFiles && oldMode !== newMode && !(oldMode === "none" && newMode === "name")) {
    const detail = `Column mapping cannot change from '${oldMode}' to '${newMode}'.`;
    throw unsupportedOperationError("DELTA_UNSUPPORTED_COLUMN_MAPPING_MODE_CHANGE", detail, { oldMode, newMode });
  }
  if (newMode === "none") return table.metadata;
  const ids = allFields(table.schema).map(({ field }) => Number(noteOf(field, COLUMN_ID) ?? 0));
  let lastId = Math.max(old?.property(MAX_COLUMN_ID) ?? 0, table.property(MAX_COLUMN_ID), ...ids);
  const fields = mapFields(table.schema, (field) => {
    if (noteOf(field, COLUMN_ID) !== undefined) return field;
    // The files that there are know a column by its own name.
    const physicalName = keepsFiles && oldMode === "none" ? field.name : `col-${randomUUID()}`;
    return withNotes(field, { [COLUMN_ID]: ++lastId, [PHYSICAL_NAME]: physicalName });
  });
  const configuration = { ...table.metadata.configuration, [MAX_COLUMN_ID.key]: String(lastId) };
  return withSchema({ ...table.metadata, configuration }, fields);
}

const isUnstorable = (type: DataType) =>
  isAnsiInterval(type) ||
  (type.kind === "string" && isCollated(type)) ||
  type.kind === "calendarInterval" ||
  type.kind === "time";

function checkSchema(table: TableState): void {
  const { schema, metadata, partitionPlaces } = table;
  const fields = allFields(schema);
  const paths = fields.map(({ path }) => quoteName(path).toLowerCase());
  const duplicateCols =
    new Set(paths).size < paths.length && paths.filter((path, i) => paths.indexOf(path) < i).join(", ");
  if (duplicateCols)
    throw analysisError("DELTA_DUPLICATE_COLUMNS_FOUND.METADATA_UPDATE", `${duplicateCols} stands twice.`, {
      duplicateCols,
    });
  const misnamed = fields.filter(({ field }) => /[ ,;{}()\n\t=]/.test(field.name));
  if (misnamed.length > 0 && table.property(COLUMN_MAPPING) === "none") {
    const invalidColumnNames = misnamed.map(({ path }) => path.join(".")).join(", ");
    const detail = `Names with any of ' ,;{}()\\n\\t=' need '${COLUMN_MAPPING.key}' = 'name': ${invalidColumnNames}.`;
    throw analysisError("DELTA_INVALID_CHARACTERS_IN_COLUMN_NAMES", detail, { invalidColumnNames });
  }
  for (const { path, field } of fields) checkField(path.join("."), field);
  const columnName = metadata.partitionColumns.find((name) => !findField(schema, name));
  if (columnName !== undefined) {
    const schemaMap = schema.map(({ name }) => name).join(", ");
    const detail = `The partition column ${columnName} is not one of ${schemaMap}.`;
    throw analysisError("DELTA_PARTITION_COLUMN_NOT_FOUND", detail, { columnName, schemaMap });
  }
  for (const place of partitionPlaces) requirePartitionType(schema[place].type);
  if (partitionPlaces.length > 0 && partitionPlaces.length === schema.length)
    throw analysisError("ALL_PARTITION_COLUMNS_NOT_ALLOWED", "Partitioning by every column leaves none for the files.");
}

function checkField(name: string, { type }: Field): void {
  if (type.kind === "struct") return;
  if (containsType(type, (part) => isSpatial(part) && part.srid === ANY_SRID))
    throw unsupported(`the column ${name} in a Delta table, since its shapes may have any SRID`);
  if (containsType(type, isUnstorable)) {
    const dataTypeList = `${quoteName(name)}: ${quoteType(type)}`;
    const config = "spark.databricks.delta.schema.typeCheck.enabled";
    throw analysisError("DELTA_UNSUPPORTED_DATA_TYPES", `Delta cannot store ${dataTypeList}.`, {
      dataTypeList,
      config,
    });
  }
  if (type.kind !== "null" && containsType(type, ({ kind }) => kind === "null")) {
    const detail = `Delta cannot store ${name}, which is ${quoteType(type)}. Cast it to a type without VOID.`;
    throw analysisError("DELTA_COMPLEX_TYPE_COLUMN_CONTAINS_NULL_TYPE", detail, {
      columName: name,
      dataType: typeName(type),
    });
  }
  const hasNotNull = (part: DataType) => part.kind === "struct" && part.fields.some(({ nullable }) => !nullable);
  if (containsType(type, hasNotNull)) {
    const configKey = "spark.databricks.delta.constraints.allowUnenforcedNotNull.enabled";
    const parameters = {
      nestType: "element",
      parent: name,
      configKey,
      nestedPrettyJson: typeName(structType([{ name, type, nullable: true }])),
    };
    throw analysisError(
      "DELTA_NESTED_NOT_NULL_CONSTRAINT",
      `NOT NULL cannot stand inside the array or map ${name}.`,
      parameters,
    );
  }
}
