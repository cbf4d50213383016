import {
  type CreateDeltaTable,
  type CreateDeltaTable_Column,
  CreateDeltaTable_Mode as Mode,
} from "../../../gen/delta/connect/commands_pb.js";
import { isPathName } from "../../catalog/entries.js";
import { analysisError } from "../../errors/query-error.js";
import { parseDataType } from "../../parser/data-type-parser.js";
import { parseName } from "../../parser/index.js";
import type { Command } from "../../plan/command.js";
import type { ColumnDefinition } from "../../plan/command-parts.js";
import type { Settings } from "../../types/settings.js";
import { decodeType } from "../data-type.js";
import { meaningOf } from "../invalid-plan.js";

const MODES = {
  [Mode.CREATE]: "fail",
  [Mode.CREATE_IF_NOT_EXISTS]: "ignore",
  [Mode.REPLACE]: "replace",
  [Mode.CREATE_OR_REPLACE]: "replace",
} as const;

export function decodeCreation(message: CreateDeltaTable, settings: Settings): Command {
  const { mode, location, comment, properties, partitioningColumns: partitionBy, clusteringColumns } = message;
  const columns = message.columns.map((column) => decodeColumn(column, settings));
  if (partitionBy.length > 0 && clusteringColumns.length > 0)
    throw analysisError("DELTA_CLUSTER_BY_WITH_PARTITIONED_BY", "A table with clusterBy has no partitions.");
  const clusterBy = clusteringColumns.length > 0 ? clusteringColumns : undefined;
  return {
    kind: "createTable",
    name: nameOf(message),
    ifExists: meaningOf(mode, MODES, "Mode"),
    mustExist: mode === Mode.REPLACE,
    definition: {
      format: "delta",
      columns: columns.length > 0 ? columns : undefined,
      options: {},
      partitionBy,
      clusterBy,
      location,
      comment,
      properties,
    },
  };
}

function nameOf({ tableName: identifier, location }: CreateDeltaTable): string[] {
  if (identifier === undefined) {
    if (location !== undefined) return ["delta", location];
    throw analysisError("DELTA_CREATE_TABLE_MISSING_TABLE_NAME_OR_LOCATION", "A table needs a name or a location.");
  }
  const name = parseName(identifier);
  const isPath = name.length === 2 && isPathName({ database: name[0], name: name[1] });
  if (!isPath || location === undefined || location === name[1]) return name;
  const detail = `${identifier} names another folder than ${location}.`;
  throw analysisError("DELTA_CREATE_TABLE_IDENTIFIER_LOCATION_MISMATCH", detail, { identifier, location });
}

function decodeColumn(message: CreateDeltaTable_Column, settings: Settings): ColumnDefinition {
  const { name, nullable, metadata, comment, generatedAlwaysAs: generated, identityInfo: info } = message;
  const type = decodeType(message.dataType, (text) => parseDataType(text, settings));
  const identity = info && { start: info.start, step: info.step, allowsExplicit: info.allowExplicitInsert };
  return { name, type, nullable, metadata, comment, generated, identity };
}
