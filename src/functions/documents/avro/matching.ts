import type { Field } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import type { Calendar } from "../calendars.js";
import type { AvroField, AvroRecord } from "./schema.js";
import { incompatible } from "./sql-types.js";

/** What converting between Avro's values and Spark's depends on, besides the two types. */
export interface Conversion {
  readonly settings: Settings;
  readonly isPositional: boolean;
  /** Undefined where dates and times stand as they are. */
  readonly calendar: Calendar | undefined;
}

/** For each of a struct's fields, the record's field that stands for it. */
export function matchFields(
  record: AvroRecord,
  fields: readonly Field[],
  { isPositional, settings }: Conversion,
): (AvroField | undefined)[] {
  if (isPositional) return fields.map((_, i) => record.fields.at(i));
  const keyOf = ({ name }: { name: string }) => (settings.caseSensitive ? name : name.toLowerCase());
  const byName = new Map<string, AvroField[]>();
  for (const member of record.fields) byName.set(keyOf(member), [...(byName.get(keyOf(member)) ?? []), member]);
  return fields.map((member) => {
    const found = byName.get(keyOf(member)) ?? [];
    if (found.length > 1) throw incompatible(`The Avro record ${record.name} has several fields named ${member.name}.`);
    return found.at(0);
  });
}
