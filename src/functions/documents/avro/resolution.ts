// Avro's rules for reading what was written with one schema as another.
import { ByteWriter } from "../bytes/byte-writer.js";
import { invalidDocument } from "../malformed.js";
import { writeBytes, writeItems, writeString } from "./encoding.js";
import { type AvroField, type AvroRecord, type AvroSchema, isJsonObject, type Json, shortName } from "./schema.js";

const PROMOTIONS: Readonly<Record<string, readonly string[] | undefined>> = {
  int: ["long", "float", "double"],
  long: ["float", "double"],
  float: ["double"],
  string: ["bytes"],
  bytes: ["string"],
};

/** Neither schema is a union. As in Java, the names of two records need not agree. */
export function isReadableAs(written: AvroSchema, wanted: AvroSchema): boolean {
  if (written.kind !== wanted.kind) return PROMOTIONS[written.kind]?.includes(wanted.kind) ?? false;
  if (written.kind === "fixed" && wanted.kind === "fixed" && written.size !== wanted.size) return false;
  return written.kind === "record" || isNamedAlike(written, wanted);
}

/** The branch of a wanted union that gets a written value: one of its own type, or else the first that it widens to. */
export function branchFor(written: AvroSchema, branches: readonly AvroSchema[]): AvroSchema | undefined {
  const readable = branches.filter((branch) => isReadableAs(written, branch));
  const alike = readable.filter((branch) => branch.kind === written.kind && isNamedAlike(written, branch));
  const namesake = "name" in written && alike.find((branch) => "name" in branch && branch.name === written.name);
  return namesake || alike.at(0) || readable.at(0);
}

/** Where a wanted field stands in the written record, or -1. */
export function placeOfField(written: AvroRecord, wanted: AvroField): number {
  const own = written.fields.findIndex(({ name }) => name === wanted.name);
  return own >= 0 ? own : written.fields.findIndex(({ name }) => aliasesOf(wanted).includes(name));
}

/** A field's default, encoded by the field's own schema. Undefined if it has none. */
export function defaultOf({ name, schema, properties }: AvroField): Buffer | undefined {
  if (properties.default === undefined) return undefined;
  const output = new ByteWriter();
  if (writeDefault(output, schema, properties.default)) return output.take();
  throw invalidDocument("Avro schema", `the default of ${name} is not of its type.`);
}

function aliasesOf({ properties: { aliases } }: Pick<AvroField, "properties">): string[] {
  return Array.isArray(aliases) ? aliases.map(String) : [];
}

function isNamedAlike(written: AvroSchema, wanted: AvroSchema): boolean {
  if (!("name" in wanted)) return true;
  return [wanted.name, ...aliasesOf(wanted)].some((name) => name.split(".").at(-1) === shortName(written));
}

/** Says whether the value is of the schema's type. */
function writeDefault(output: ByteWriter, schema: AvroSchema, value: Json | undefined): boolean {
  const written = (_: unknown) => true;
  const isInteger = typeof value === "bigint" || (typeof value === "number" && Number.isInteger(value));
  const isText = typeof value === "string";
  const isNumber = isInteger || typeof value === "number" || (isText && /^(NaN|-?Infinity)$/.test(value));
  const all = <T>(items: readonly T[], write: (item: T) => boolean) => {
    let fits = true;
    writeItems(output, items, (item) => {
      fits &&= write(item);
    });
    return fits;
  };
  switch (schema.kind) {
    case "null":
      return value === null;
    case "boolean":
      return typeof value === "boolean" && written(output.byte(Number(value)));
    case "int":
    case "long":
      return isInteger && written(output.zigzag(value));
    case "float":
    case "double":
      return isNumber && written(output[schema.kind](Number(value)));
    case "string":
      return isText && written(writeString(output, value));
    case "bytes":
      return isText && written(writeBytes(output, Buffer.from(value, "latin1")));
    case "fixed":
      return isText && value.length === schema.size && written(output.bytes(Buffer.from(value, "latin1")));
    case "enum":
      return isText && schema.symbols.includes(value) && written(output.zigzag(schema.symbols.indexOf(value)));
    case "array":
      return Array.isArray(value) && all(value, (item) => writeDefault(output, schema.items, item));
    case "map":
      return (
        isJsonObject(value) &&
        all(
          Object.entries(value),
          ([key, item]) => written(writeString(output, key)) && writeDefault(output, schema.values, item),
        )
      );
    case "record":
      return (
        isJsonObject(value) &&
        schema.fields.every(({ name, schema: member, properties }) =>
          writeDefault(output, member, Object.hasOwn(value, name) ? value[name] : properties.default),
        )
      );
    case "union": {
      const start = output.length;
      return schema.branches.some((branch, index) => {
        output.length = start;
        output.zigzag(index);
        return writeDefault(output, branch, value);
      });
    }
  }
}
