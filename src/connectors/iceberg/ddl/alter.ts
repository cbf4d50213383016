import { analysisError, unclassifiedError, unsupported } from "../../../errors/query-error.js";
import type { Properties, TableChange } from "../../../plan/command-parts.js";
import { quoteName } from "../../../types/type-names.js";
import { invalidArgument } from "../errors.js";
import { type IcebergTable, wholeNumber } from "../iceberg-table.js";
import { findByPath } from "../metadata/schemas.js";
import type { TableUpdate } from "../metadata/updates.js";
import { commitChange } from "../write/transaction.js";
import { SchemaEditor, unsupportedChange } from "./column-changes.js";
import { evolvingSchema } from "./schema-updates.js";

type Path = readonly string[];

export function alterTable(table: IcebergTable, change: TableChange): Promise<void> {
  return commitChange(table, (current) => updatesFor(change, current));
}

function updatesFor(change: TableChange, table: IcebergTable): TableUpdate[] {
  const editor = new SchemaEditor(table);
  const name = quoteName(table.name.split("."));
  switch (change.kind) {
    case "setProperties":
      return settingProperties(change.properties, table);
    case "unsetProperties":
      return [{ action: "remove-properties", removals: change.keys }];
    case "setComment":
      return settingProperties({ comment: change.comment }, table);
    case "setLocation":
      return [{ action: "set-location", location: change.location }];
    case "addColumns":
      for (const column of change.columns) editor.add(column);
      break;
    case "alterColumns":
      for (const each of change.changes) editor.change(each);
      break;
    case "renameColumn":
      editor.rename(change.path, change.to);
      break;
    case "dropColumns":
      for (const path of change.paths) editor.drop(path, change.ifExists);
      break;
    case "replaceColumns":
      editor.replace(change.columns);
      break;
    case "addPartitions":
    case "dropPartitions":
    case "renamePartition": {
      const detail = `The partitions of ${name} follow from its rows. Use DELETE, or ADD PARTITION FIELD.`;
      throw analysisError("INVALID_PARTITION_OPERATION.PARTITION_MANAGEMENT_IS_UNSUPPORTED", detail, { name });
    }
    case "addConstraint":
    case "dropConstraint":
      throw analysisError("UNSUPPORTED_FEATURE.TABLE_OPERATION", `${name} takes no constraints.`, {
        tableName: name,
        operation: "table constraint",
      });
    default:
      throw unsupported(`this form of ALTER TABLE (${change.kind}) on an Iceberg table`);
  }
  return evolvingSchema(table, editor.fields);
}

export function settingProperties(
  { "format-version": wanted, ...updates }: Properties,
  table: IcebergTable,
): TableUpdate[] {
  const reserved = ["sort-order", "identifier-fields"].find((key) => key in updates);
  if (reserved)
    throw unclassifiedError(
      "UnsupportedOperationException",
      `${reserved} is no property, and has an ALTER TABLE of its own.`,
    );
  const action = ["current-snapshot-id", "cherry-pick-snapshot-id"].find((key) => key in updates);
  if (action) throw unsupported(`setting ${action} as a property of an Iceberg table`);
  for (const [key, value] of Object.entries(updates)) if (key.startsWith("commit.retry.")) wholeNumber(value, key);
  const [old, version = old] = [table.metadata["format-version"], wholeNumber(wanted, "format-version")];
  if (version < old) throw unsupportedChange(`a table of format version ${old} cannot go back to ${version}.`);
  return [
    ...(version > old ? [{ action: "upgrade-format-version", "format-version": version } as const] : []),
    ...(Object.keys(updates).length > 0 ? [{ action: "set-properties", updates } as const] : []),
  ];
}

export function setIdentifierFields(
  table: IcebergTable,
  { set, drop = [] }: { readonly set?: readonly Path[]; readonly drop?: readonly Path[] },
) {
  return commitChange(table, (current) => {
    const { fields, "identifier-field-ids": old = [] } = current.schema;
    const idOf = (path: Path) => {
      const id = findByPath(fields, path, true)?.id;
      if (id !== undefined && (set || old.includes(id))) return id;
      throw invalidArgument(`${table.name} has no ${set ? "" : "identifier "}field ${path.join(".")}.`);
    };
    const dropped = drop.map(idOf);
    return evolvingSchema(current, fields, set?.map(idOf) ?? old.filter((id) => !dropped.includes(id)));
  });
}
