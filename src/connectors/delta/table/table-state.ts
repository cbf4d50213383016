import { type Field, structType } from "../../../types/data-type.js";
import { typeFromJson, typeToJson } from "../../../types/type-json.js";
import { findField } from "../../table-formats/field-paths.js";
import type { Metadata, Protocol } from "../log/actions.js";
import { COLUMN_ID, mapFields, noteOf, PHYSICAL_NAME, withoutNotes } from "./field-notes.js";
import { COLUMN_MAPPING, type Property } from "./properties.js";

interface Schemas {
  readonly schema: readonly Field[];
  readonly visible: readonly Field[];
  readonly physical: readonly Field[];
}

/** Most commits keep the metadata of the one before. */
const schemas = new WeakMap<Metadata, Schemas>();

/** A table's definition: its protocol and metadata, and what follows from them. */
export class TableState {
  constructor(
    readonly protocol: Protocol,
    readonly metadata: Metadata,
  ) {}

  /** With Delta's notes on each field. */
  get schema(): readonly Field[] {
    return this.schemas.schema;
  }

  /** As queries see it. */
  get visibleSchema(): readonly Field[] {
    return this.schemas.visible;
  }

  /** With the names and field ids that files, statistics and partition values use. */
  get physicalSchema(): readonly Field[] {
    return this.schemas.physical;
  }

  /** Where the partition columns stand in the schema, in their own order. */
  get partitionPlaces(): number[] {
    const { schema } = this;
    return this.metadata.partitionColumns
      .flatMap((name) => findField(schema, name) ?? [])
      .map((f) => schema.indexOf(f));
  }

  property<T>({ key, byDefault, parse }: Property<T>): T {
    const text = this.metadata.configuration[key];
    return (text === undefined || text === null ? undefined : parse(text)) ?? byDefault;
  }

  private get schemas(): Schemas {
    const known = schemas.get(this.metadata);
    if (known) return known;
    const schema = parseFields(this.metadata.schemaString);
    const isMapped = this.property(COLUMN_MAPPING) !== "none";
    const found = {
      schema,
      visible: mapFields(schema, (field) => withoutNotes(field, (key) => key.startsWith("delta."))),
      physical: mapFields(schema, (field) => ({
        name: (isMapped && noteOf(field, PHYSICAL_NAME)) || field.name,
        type: field.type,
        nullable: true,
        metadata: isMapped ? `{"parquet.field.id":${Number(noteOf(field, COLUMN_ID) ?? 0)}}` : undefined,
      })),
    };
    schemas.set(this.metadata, found);
    return found;
  }
}

export function parseFields(schemaString: string | undefined): readonly Field[] {
  const type = schemaString ? typeFromJson(schemaString) : undefined;
  return type?.kind === "struct" ? type.fields : [];
}

export function withSchema(metadata: Metadata, fields: readonly Field[]): Metadata {
  return { ...metadata, schemaString: typeToJson(structType(fields)) };
}
