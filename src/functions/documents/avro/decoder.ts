// Decodes what was written with one schema straight into Spark's values, as if it were first read with another.
import type { ArrayType, DataType, Field, MapType } from "../../../types/data-type.js";
import type { Value } from "../../../types/value.js";
import { ByteReader } from "../bytes/byte-reader.js";
import { isEmpty, readChoice, readItems, readString, skipper } from "./encoding.js";
import { type Decode, flatDecoder } from "./flat-decoder.js";
import { DEFAULT_BUCKETS, inHashOrder, stringHash, utf8Hash } from "./map-order.js";
import { type Conversion, matchFields } from "./matching.js";
import { branchFor, defaultOf, isReadableAs, placeOfField } from "./resolution.js";
import { type AvroRecord, type AvroSchema, type AvroUnion, nonNullBranches, shortName } from "./schema.js";
import { describe, incompatible, mismatch, widerBranch } from "./sql-types.js";

/** One place in a value: the schema that it was written with, the one that it is read with, and its Spark type. */
export interface Slot {
  readonly written: AvroSchema;
  readonly wanted: AvroSchema;
  readonly type: DataType;
  readonly path: readonly string[];
}

/** How a written record fills a struct. */
export interface RecordLayout {
  /** For each written field, the struct's field that it goes to, if any. */
  readonly targets: readonly ({ readonly place: number; readonly slot: Slot } | undefined)[];
  /** A row with the value of each field that was not written: its default, or NULL. */
  readonly defaults: readonly Value[];
}

export function decoder(slot: Slot, conversion: Conversion): Decode {
  const { written, wanted, type, path } = slot;
  if (written.kind === "union") {
    const branches = written.branches.map((branch) => decoder({ ...slot, written: branch }, conversion));
    return (input) => readChoice(input, branches)(input);
  }
  if (wanted.kind === "union") return branchDecoder(slot, wanted, conversion);
  if (!isReadableAs(written, wanted)) return unreadable(slot);
  const decode = nestedDecoder(slot, conversion) ?? flatDecoder(written, wanted, type, conversion);
  if (!decode) throw mismatch(wanted, type, path);
  return decode;
}

/** `fields` are all of a struct's, since their places may matter. Only those at `used` are read. */
export function recordLayout(
  [written, wanted]: readonly [AvroRecord, AvroRecord],
  fields: readonly Field[],
  used: readonly number[],
  path: readonly string[],
  conversion: Conversion,
): RecordLayout {
  const lacking = wanted.fields.find((own) => own.properties.default === undefined && placeOfField(written, own) < 0);
  if (lacking) throw incompatible(`${describe([...path, lacking.name])} was not written, and has no default.`);
  const matched = matchFields(wanted, fields, conversion);
  const targets: RecordLayout["targets"][number][] = written.fields.map(() => undefined);
  const defaults = used.map((index, place): Value => {
    const member = matched[index];
    if (!member) return null;
    const at = placeOfField(written, member);
    const { schema } = at < 0 ? member : written.fields[at];
    const slot = { written: schema, wanted: member.schema, type: fields[index].type, path: [...path, member.name] };
    if (at >= 0) targets[at] = { place, slot };
    const bytes = at < 0 && defaultOf(member);
    return bytes ? decoder(slot, conversion)(new ByteReader(bytes, "Avro default")) : null;
  });
  return { targets, defaults };
}

/** As in Java, a branch of a written union fails only when a value takes it. */
function unreadable({ written, wanted, path }: Slot): Decode {
  const names = nonNullBranches(wanted).map(shortName).join(" or ") || "null";
  return () => {
    throw incompatible(`${describe(path)} was written as ${shortName(written)}, which cannot be read as ${names}.`);
  };
}

/** A union of several types is a struct in which one field is not NULL. */
function branchDecoder(slot: Slot, union: AvroUnion, conversion: Conversion): Decode {
  const { type } = slot;
  const branch = branchFor(slot.written, union.branches);
  if (!branch) return unreadable(slot);
  if (branch.kind === "null") return () => null;
  const branches = nonNullBranches(union);
  if (branches.length === 1 || widerBranch(branches)?.kind === type.kind)
    return decoder({ ...slot, wanted: branch }, conversion);
  if (type.kind !== "struct" || type.fields.length !== branches.length) throw mismatch(union, type, slot.path);
  const at = branches.indexOf(branch);
  const decode = decoder({ ...slot, wanted: branch, type: type.fields[at].type }, conversion);
  return (input) => branches.map((_, i) => (i === at ? decode(input) : null));
}

function nestedDecoder({ written, wanted, type, path }: Slot, conversion: Conversion): Decode | undefined {
  if (wanted.kind === "null" && type.kind === "null") return () => null;
  if (written.kind === "array" && wanted.kind === "array" && type.kind === "array")
    return arrayDecoder(written.items, wanted.items, type, path, conversion);
  if (written.kind === "map" && wanted.kind === "map" && type.kind === "map" && type.key.kind === "string") {
    const hashOf = wanted.properties["avro.java.string"] === "String" ? stringHash : utf8Hash;
    return mapDecoder({ written: written.values, wanted: wanted.values, path }, type, hashOf, conversion);
  }
  if (written.kind !== "record" || wanted.kind !== "record" || type.kind !== "struct") return undefined;
  const { targets, defaults } = recordLayout([written, wanted], type.fields, [...type.fields.keys()], path, conversion);
  const places = targets.map((target) => target?.place ?? -1);
  const decoders = targets.map((target) => target && decoder(target.slot, conversion));
  const skippers = written.fields.map(({ schema }) => skipper(schema));
  return (input) => {
    const row = defaults.slice();
    for (let i = 0; i < places.length; i++) {
      const decode = decoders[i];
      if (decode) row[places[i]] = decode(input);
      else skippers[i](input);
    }
    return row;
  };
}

function arrayDecoder(
  written: AvroSchema,
  wanted: AvroSchema,
  { element }: ArrayType,
  path: readonly string[],
  conversion: Conversion,
): Decode {
  const [decode, areEmpty] = [decoder({ written, wanted, type: element, path }, conversion), isEmpty(written)];
  return (input) => {
    const items: Value[] = [];
    readItems(input, areEmpty, () => items.push(decode(input)));
    return items;
  };
}

function mapDecoder(
  values: Omit<Slot, "type">,
  type: MapType,
  hashOf: (key: string) => number,
  conversion: Conversion,
): Decode {
  const decode = decoder({ ...values, type: type.value }, conversion);
  return (input) => {
    const entries = new Map<string, Value>();
    readItems(input, false, () => entries.set(readString(input), decode(input)));
    return inHashOrder(entries, hashOf, DEFAULT_BUCKETS);
  };
}
