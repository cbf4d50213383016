import { analysisError, type QueryError } from "../../errors/query-error.js";
import { extractValue, sameName } from "../../functions/collections/extract.js";
import type { Binder } from "../../functions/definition.js";
import { literal } from "../../functions/literal.js";
import type { Column, Expression } from "../../plan/expression.js";
import { STRING } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { quoteName } from "../../types/type-names.js";
import type { Attribute, Scope } from "./scope.js";

type Path = readonly string[];

/** What a dotted name means: a column, spelt as the user did, and the fields to take from it. */
export interface Match {
  readonly attribute: Attribute;
  readonly column: Column;
  readonly fields: Path;
}

export function findInScope(path: Path, scope: Scope, settings: Settings): Match | undefined {
  return findAmong(path, scope.attributes, settings) ?? findAmong(path, scope.hidden, settings);
}

/** The longest qualifier wins, so `t.a` is the column `a` of `t` before it is the field `a` of a column `t`. */
export function findAmong(path: Path, attributes: readonly Attribute[], settings: Settings): Match | undefined {
  // Namespaces may nest, so only the columns tell how much of a long path can be a qualifier.
  const longest = path.length > 4 ? attributes.reduce((most, each) => Math.max(most, each.qualifier.length), 0) : 3;
  for (let at = Math.min(path.length - 1, longest); at >= 0; at--) {
    const qualifier = path.slice(0, at);
    const found = named(path[at], attributes, settings).filter((attribute) =>
      at === 0 ? !attribute.needsQualifier : hasQualifier(attribute, qualifier, settings),
    );
    if (found.length === 0) continue;
    const [attribute] = found;
    if (found.some(({ identity }) => identity !== attribute.identity)) throw ambiguous(path, found);
    return { attribute, column: { ...attribute.column, display: path[at] }, fields: path.slice(at + 1) };
  }
  return undefined;
}

export function hasQualifier({ qualifier }: Attribute, wanted: Path, settings: Settings): boolean {
  const skipped = qualifier.length - wanted.length;
  return skipped >= 0 && wanted.every((part, i) => sameName(part, qualifier[skipped + i], settings));
}

/** A long list of attributes gets an index by name once it has been searched this often. */
const SEARCHES_BEFORE_INDEX = 8;
const indexes = new WeakMap<readonly Attribute[], number | Map<string, Attribute[]>>();

export function named(name: string, attributes: readonly Attribute[], settings: Settings): readonly Attribute[] {
  const key = name.toLowerCase();
  const index = attributes.length > 32 ? indexOf(attributes) : undefined;
  const found = index ? (index.get(key) ?? []) : attributes.filter((attribute) => attribute.key === key);
  return settings.caseSensitive ? found.filter(({ column }) => column.display === name) : found;
}

/**
 * Concatenates two lists and hands the first one's index to the result, so that looking up a name takes constant time
 * all along a chain of `withColumn` calls.
 */
export function appended(attributes: readonly Attribute[], added: readonly Attribute[]): Attribute[] {
  const all = attributes.concat(added);
  const index = indexes.get(attributes) ?? 0;
  indexes.delete(attributes);
  indexes.set(all, typeof index === "number" ? index : addTo(index, added));
  return all;
}

function addTo(index: Map<string, Attribute[]>, attributes: readonly Attribute[]): Map<string, Attribute[]> {
  for (const attribute of attributes) index.set(attribute.key, [...(index.get(attribute.key) ?? []), attribute]);
  return index;
}

function indexOf(attributes: readonly Attribute[]): Map<string, Attribute[]> | undefined {
  const known = indexes.get(attributes) ?? 0;
  if (typeof known !== "number") return known;
  if (known < SEARCHES_BEFORE_INDEX) return void indexes.set(attributes, known + 1);
  const index = addTo(new Map(), attributes);
  indexes.set(attributes, index);
  return index;
}

export function withFields(base: Expression, fields: Path, binder: Binder): Expression {
  return fields.reduce((parent, name) => extractValue(parent, literal(name, STRING), binder), base);
}

export function fullName({ qualifier, column }: Attribute): string[] {
  return [...qualifier, column.display];
}

function ambiguous(path: Path, found: readonly Attribute[]): QueryError {
  const name = quoteName(path);
  const options = found.map((attribute) => quoteName(fullName(attribute))).sort();
  const referenceNames = `[${options.join(", ")}]`;
  return analysisError("AMBIGUOUS_REFERENCE", `${name} is ambiguous: it could mean any of ${referenceNames}.`, {
    name,
    referenceNames,
  });
}

const MOST_SUGGESTIONS = 5;

export function unresolvedColumn(path: Path, attributes: readonly Attribute[]): QueryError {
  const objectName = quoteName(path);
  const detail = `${objectName} cannot be resolved: no column, variable or parameter is called that.`;
  if (attributes.length === 0) return analysisError("UNRESOLVED_COLUMN.WITHOUT_SUGGESTION", detail, { objectName });
  const proposal = closestNames(path, attributes).join(", ");
  const parameters = { objectName, proposal };
  return analysisError("UNRESOLVED_COLUMN.WITH_SUGGESTION", `${detail} Did you mean one of ${proposal}?`, parameters);
}

/** Qualifiers are shown only as far as the user wrote them or the columns differ in them. */
function closestNames(path: Path, attributes: readonly Attribute[]): string[] {
  const hasOneQualifier = new Set(attributes.map(({ qualifier }) => quoteName(qualifier))).size === 1;
  // Spark compares the quoted candidates with the name unquoted.
  const written = path.join(".");
  return attributes
    .map((attribute) => quoteName(fullName(attribute).slice(hasOneQualifier && path.length === 1 ? -1 : 0)))
    .sort()
    .map((name) => ({ name, distance: editDistance(name, written) }))
    .sort((a, b) => a.distance - b.distance)
    .slice(0, MOST_SUGGESTIONS)
    .map(({ name }) => name);
}

/** Longer names are compared by their start, which keeps the cost of a suggestion small. */
const MOST_COMPARED_CHARACTERS = 128;

function editDistance(first: string, second: string): number {
  const [a, b] = [first, second].map((text) => text.slice(0, MOST_COMPARED_CHARACTERS));
  let above = Array.from({ length: b.length + 1 }, (_, i) => i);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++)
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + Number(a[i] !== b[j])));
    above = row;
  }
  return above[b.length];
}

export function requireDistinctNames(names: readonly string[], settings: Settings): void {
  const seen = new Set<string>();
  for (const name of names) {
    const key = settings.caseSensitive ? name : name.toLowerCase();
    const columnName = quoteName(key);
    if (seen.has(key)) throw analysisError("COLUMN_ALREADY_EXISTS", `${columnName} is given twice.`, { columnName });
    seen.add(key);
  }
}
