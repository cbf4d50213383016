import type { Field } from "../../../types/data-type.js";

/** Names that differ from record to record are not remembered without end. */
const MOST_NAMES = 10_000;

/** Finds a struct's fields by name, quickly, since that is done for every element. */
export class FieldPlaces {
  private readonly byFields = new WeakMap<readonly Field[], Map<string, number>>();

  constructor(private readonly caseSensitive: boolean) {}

  /** -1 if there is none. */
  of(fields: readonly Field[], name: string): number {
    let places = this.byFields.get(fields);
    const known = places?.get(name);
    if (known !== undefined) return known;
    if (!places || places.size > MOST_NAMES) {
      places = new Map();
      this.byFields.set(fields, places);
    }
    const key = this.key(name);
    const place = fields.findIndex((member) => this.key(member.name) === key);
    places.set(name, place);
    return place;
  }

  /** Equal for two names that the session takes for the same. */
  key(name: string): string {
    return this.caseSensitive ? name : name.toLowerCase();
  }
}
