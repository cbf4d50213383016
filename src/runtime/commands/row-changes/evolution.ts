import type { Environment } from "../../../analyzer/environment.js";
import { sameName } from "../../../functions/collections/extract.js";
import type { Column } from "../../../plan/expression.js";
import type { Field } from "../../../types/data-type.js";
import type { Clause } from "./clauses.js";

/** The source's columns and fields that a MERGE with schema evolution brings into the table: those that it sets. */
export function incomingFields(
  source: readonly Column[],
  clauses: readonly Clause[],
  { settings }: Environment,
): Field[] {
  function picked(fields: readonly Field[], paths: readonly (readonly string[])[]): Field[] {
    return fields.flatMap((member) => {
      const below = paths.filter(([name]) => sameName(name, member.name, settings)).map((path) => path.slice(1));
      if (below.some((path) => path.length === 0)) return [member];
      if (below.length === 0 || member.type.kind !== "struct") return [];
      return [{ ...member, type: { ...member.type, fields: picked(member.type.fields, below) } }];
    });
  }
  return picked(
    source.map(({ display, type, metadata }) => ({ name: display, type, nullable: true, metadata })),
    clauses.flatMap(({ rows, assignments }) =>
      rows === "notMatchedBySource" ? [] : assignments.map(({ path }) => path),
    ),
  );
}
