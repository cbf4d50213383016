import { isCatalogSecret } from "../../catalog/catalog-manager.js";
import { newColumn } from "../../plan/expression.js";
import type { Relation } from "../../plan/plan.js";
import { type Field, field, STRING } from "../../types/data-type.js";
import { isEnabled, type Settings } from "../../types/settings.js";
import type { Row } from "../../types/value.js";

/** A command's result. A bare name is a column of strings that are never NULL. */
export function output(fields: readonly (string | Field)[], rows: readonly Row[]): Relation {
  const columns = fields
    .map((each) => (typeof each === "string" ? field(each, STRING, false) : each))
    .map(({ name, type, nullable }) => newColumn(name, type, nullable));
  return { columns, plan: { kind: "rows", columns, rows } };
}

export function outputLines(name: string | Field, lines: readonly string[]): Relation {
  return output(
    [name],
    lines.map((line) => [line]),
  );
}

/** Whether commands name their columns as Spark 3.0 did. */
export function keepsOldColumns(settings: Settings): boolean {
  return isEnabled(settings, "spark.sql.legacy.keepCommandOutputSchema");
}

const SECRET = /secret|password|token|access[.]?key/i;

/** Hides a value that looks like a credential, by Spark's rule. An option's URL may hold one too. */
export function redacted([key, value]: readonly [string, string], isOption = false): [string, string] {
  const hides = SECRET.test(key) || isCatalogSecret(key) || SECRET.test(value) || (isOption && /url/i.test(key));
  return [key, hides ? "*********(redacted)" : value];
}
