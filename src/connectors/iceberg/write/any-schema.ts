// A table with `write.spark.accept-any-schema` takes rows by their names alone, and may gain the columns that it lacks.
import { defined, projected } from "../../../analyzer/plan-builder.js";
import { createBinder } from "../../../evaluator/binder.js";
import { literal } from "../../../functions/literal.js";
import type { Relation } from "../../../plan/plan.js";
import type { Options } from "../../../plan/relation-node.js";
import { asNullable, type DataType, type Field, STRING } from "../../../types/data-type.js";
import { isEnabled } from "../../../types/settings.js";
import { typeToJson } from "../../../types/type-json.js";
import { sameFieldName, unionByName } from "../ddl/schema-updates.js";
import { invalidArgument } from "../errors.js";
import type { IcebergTable } from "../iceberg-table.js";
import { canPromote, childrenOf, icebergType, sparkType } from "../metadata/schemas.js";
import type { IcebergType, NestedField } from "../metadata/table-metadata.js";
import type { IcebergTransaction } from "./transaction.js";

export function acceptsAnySchema(table: IcebergTable): boolean {
  return table.isEnabled("write.spark.accept-any-schema");
}

export function alignedByName(rows: Relation, transaction: IcebergTransaction, options: Options): Relation {
  const { settings } = transaction.table.context;
  const flag = (option: string | undefined, key: string, byDefault: boolean) =>
    option === undefined ? isEnabled(settings, `spark.sql.iceberg.${key}`, byDefault) : option.toLowerCase() === "true";
  const incoming = rows.columns.map(({ display, type, nullable, metadata }) => ({
    name: display,
    type,
    nullable,
    metadata,
  }));
  if (flag(options["merge-schema"] ?? options.mergeschema, "merge-schema", false))
    transaction.stage(unionByName(transaction.table, incoming));
  const { table } = transaction;
  const { fields } = table.schema;
  const isNamed = sameFieldName(table);
  const checksOrder = flag(options["check-ordering"], "check-ordering", true);

  /** The given fields in the table's order, and with NULL for each that they lack. */
  function ordered(given: readonly Field[], wanted: readonly NestedField[]): Field[] {
    const places = given.map(({ name }) => wanted.findIndex((each) => isNamed(each.name, name)));
    if (places.includes(-1))
      throw invalidArgument(
        `${table.name} has no field ${given[places.indexOf(-1)].name}. Set the option mergeSchema to add it.`,
      );
    const early = given.find((_, i) => places[i] <= places[i - 1]);
    if (early && (checksOrder || new Set(places).size < places.length))
      throw invalidArgument(`${early.name} is out of order for ${table.name}. Set the option check-ordering to false.`);
    return wanted.map(({ name, type, required }, place) => {
      const found = given[places.indexOf(place)];
      if (!found && required) throw invalidArgument(`${table.name} requires ${name}, which the rows lack.`);
      return found
        ? { ...found, type: orderedType(found.type, type, name) }
        : { name, type: asNullable(sparkType(type)), nullable: true };
    });
  }

  function orderedType(given: DataType, wanted: IcebergType, name: string): DataType {
    const [kind, members] = [sparkType(wanted).kind, childrenOf(wanted)];
    const inner = (type: DataType, place: number) => orderedType(type, members[place].type, name);
    if (given.kind === "struct" && kind === "struct") return { ...given, fields: ordered(given.fields, members) };
    if (given.kind === "array" && kind === "array") return { ...given, element: inner(given.element, 0) };
    if (given.kind === "map" && kind === "map")
      return { ...given, key: inner(given.key, 0), value: inner(given.value, 1) };
    if (given.kind === "null" || canPromote(icebergType(given), wanted)) return given;
    throw invalidArgument(`The rows' ${name} is of a type that cannot be promoted to that of ${table.name}.`);
  }

  const binder = createBinder(settings);
  const values = ordered(incoming, fields).map(({ name, type }) => {
    const column = rows.columns.find(({ display }) => display === name);
    if (!column) return defined(name, literal(null, type));
    const json = typeToJson(type);
    return defined(
      name,
      json === typeToJson(column.type) ? column : binder.call("in_field_order", column, literal(json, STRING)),
    );
  });
  return { ...rows, ...projected(rows.plan, values) };
}
