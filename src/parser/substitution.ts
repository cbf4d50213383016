import { unsupported } from "../errors/query-error.js";
import { isEnabled } from "../types/settings.js";
import type { ParseOptions } from "./cursor.js";

const REFERENCE = /\$\{(?:(\w{1,20}):)?([^\s}]{1,500})\}/g;
const SETTING_PREFIXES = ["spark", "sparkconf", "hiveconf", "hivevar"];

/** Replaces each `${key}` by the value of that setting, or by nothing. As in Spark, this happens inside strings too. */
export function substituteSettings(text: string, { settings, findSetting }: ParseOptions): string {
  if (!text.includes("${") || !isEnabled(settings, "spark.sql.variable.substitute", true)) return text;
  const find = findSetting ?? ((key) => (Object.hasOwn(settings.overrides, key) ? settings.overrides[key] : undefined));
  return text.replace(REFERENCE, (_, prefix: string | undefined, name: string) => {
    if (prefix === "env" || prefix === "system") throw unsupported(`\${${prefix}:…} in SQL text`);
    const keys =
      prefix === undefined ? [name] : [...(SETTING_PREFIXES.includes(prefix) ? [name] : []), `${prefix}:${name}`];
    return keys.map(find).find((value) => value !== undefined) ?? "";
  });
}
