import { childTypes, type DataType, type Field, isNested, mapLeafTypes, type StringType } from "../data-type.js";
import { specOf, UTF8_BINARY } from "./names.js";

export function collationOf(type: StringType): string {
  return type.collation ?? UTF8_BINARY;
}

/** Every call's arguments are asked, and a struct may have thousands of fields. */
const nestedAnswers = new WeakMap<DataType, boolean>();

/** Whether the type holds, at any depth, strings that compare otherwise than by their bytes. */
export function isCollated(type: DataType): boolean {
  if (!isNested(type)) return type.kind === "string" && collationOf(type) !== UTF8_BINARY;
  const answer = nestedAnswers.get(type) ?? childTypes(type).some(isCollated);
  nestedAnswers.set(type, answer);
  return answer;
}

/** The collation of each string in the type, from left to right. */
export function collationsIn(type: DataType): string[] {
  return type.kind === "string" ? [collationOf(type)] : childTypes(type).flatMap(collationsIn);
}

/** Whether the type holds strings that compare by the rules of a locale, and not by code points. */
export function hasLocale(type: DataType): boolean {
  return collationsIn(type).some((name) => specOf(name).locale !== undefined);
}

/** The same type with one collation for all its strings. */
export function withCollation(type: DataType, collation: string | undefined): DataType {
  return mapLeafTypes(type, (leaf) => (leaf.kind === "string" ? collatedAs(leaf, collation) : leaf));
}

export function withoutCollations(type: DataType): DataType {
  return isCollated(type) ? withCollation(type, undefined) : type;
}

/** Gives the collation to the strings that state none. */
export function withDefaultCollation(type: DataType, collation: string | undefined): DataType {
  if (collation === undefined) return type;
  return mapLeafTypes(type, (leaf) => (leaf.kind === "string" ? collatedAs(leaf, leaf.collation ?? collation) : leaf));
}

export function inCollation<F extends Field>(column: F, byDefault: string | undefined): F {
  return { ...column, type: withDefaultCollation(column.type, byDefault) };
}

function collatedAs({ collation: _, ...type }: StringType, collation: string | undefined): StringType {
  return collation === undefined ? type : { ...type, collation };
}
