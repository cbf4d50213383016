import { isCatalogSecret } from "../../catalog/catalog-manager.js";
import { analysisError } from "../../errors/query-error.js";
import type { CommandOfKind } from "../../plan/command.js";
import type { Relation } from "../../plan/plan.js";
import { quoteName } from "../../types/type-names.js";
import type { Run } from "../name-lookup.js";
import { knownKeys, supportText } from "../settings/definitions.js";
import { output, redacted } from "./output.js";

const COLUMNS = ["key", "value"];

export function setConfig({ key, value }: CommandOfKind<"setConfig">, { session }: Run): Relation {
  if (session.catalog.variable(key.split("."))) {
    const variableName = quoteName(key.split("."));
    const detail = `${variableName} is a variable. Assign it with SET VARIABLE.`;
    throw analysisError("UNSUPPORTED_FEATURE.SET_VARIABLE_USING_SET", detail, { variableName });
  }
  session.config.set(key.replace(/^hivevar:/, ""), value);
  return output(COLUMNS, [isCatalogSecret(key) ? redacted([key, value]) : [key, value]]);
}

export function showConfig({ key }: CommandOfKind<"showConfig">, { session: { config } }: Run): Relation {
  if (key === "-v") {
    const rows = knownKeys()
      .sort()
      .map((known) => [...redacted([known, config.find(known) ?? "<undefined>"]), supportText(known), ""]);
    return output([...COLUMNS, "meaning", "Since version"], rows);
  }
  const entries: [string, string][] = key === undefined ? config.all() : [[key, config.find(key) ?? "<undefined>"]];
  return output(
    COLUMNS,
    entries.map((entry) => redacted(entry)),
  );
}

export function resetConfig({ key }: CommandOfKind<"resetConfig">, { session: { config } }: Run): void {
  if (key === undefined) config.reset();
  else config.unset(key);
}
