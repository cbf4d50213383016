import { defaultPath, requireBuiltIns } from "../../catalog/search-path.js";
import { analysisError, illegalArgumentError, QueryError, unsupported } from "../../errors/query-error.js";
import { parsePath } from "../../parser/index.js";
import type { PathElement } from "../../plan/command-parts.js";
import { isValidZone } from "../../types/datetime/zones.js";
import { DEFAULT_SETTINGS } from "../../types/settings.js";
import { FIXED, HONOURED, INERT, OWN_DEFAULTS, type SettingsTable, STATIC } from "./table.js";

export const TIME_ZONE = "spark.sql.session.timeZone";

interface Definition {
  readonly support: "honoured" | "inert" | "fixed" | "static";
  readonly shape: SettingsTable[string];
}

const TABLES = [
  ["honoured", HONOURED],
  ["honoured", OWN_DEFAULTS],
  ["inert", INERT],
  ["fixed", FIXED],
  ["static", STATIC],
] as const;

function tableName(key: string): string {
  return key.startsWith("spark.") ? key.replace(/^spark\.sql\.(?!spark\.)/, "") : "";
}

export function hasOwnDefault(key: string): boolean {
  return Object.hasOwn(OWN_DEFAULTS, tableName(key));
}

export function definitionOf(key: string): Definition | undefined {
  const name = tableName(key);
  const found = TABLES.find(([, table]) => Object.hasOwn(table, name));
  if (found) return { support: found[0], shape: found[1][name] };
  // Every legacy switch changes answers, and those that are on by default are in the tables.
  return key.startsWith("spark.sql.legacy.") ? { support: "fixed", shape: false } : undefined;
}

export function knownKeys(): string[] {
  const names = TABLES.flatMap(([, table]) => Object.keys(table));
  return names.map((name) => (name.startsWith("spark.") ? name : `spark.sql.${name}`));
}

const SUPPORT_TEXTS = {
  honoured: "Works as in Spark.",
  inert: "Is kept, and changes no answer.",
  fixed: "Any value but the default is refused.",
  static: "Cannot be changed in a session.",
};

export function supportText(key: string): string {
  return SUPPORT_TEXTS[definitionOf(key)?.support ?? "inert"];
}

export function builtInDefault(key: string): string | undefined {
  const shape = definitionOf(key)?.shape ?? undefined;
  return typeof shape === "object" ? shape[0] : shape?.toString();
}

/** The settings of Spark's core that describe a process, which Spark will not change in a running session. */
const PROCESS_SETTING = /^spark\.(master$|(driver|executor)\.(memory|cores|instances|memoryOverhead)$)/;

export function isModifiable(key: string): boolean {
  const support = definitionOf(key)?.support;
  return support !== undefined && support !== "static" && !PROCESS_SETTING.test(key);
}

export function requireModifiable(key: string): void {
  const quoted = `"${key}"`;
  const detail = `The setting ${quoted} cannot be changed once the server runs.`;
  if (definitionOf(key)?.support === "static")
    throw analysisError("CANNOT_MODIFY_STATIC_CONFIG", detail, { key: quoted });
  if (PROCESS_SETTING.test(key)) {
    throw analysisError("CANNOT_MODIFY_CONFIG", detail, {
      key: quoted,
      docroot: "https://spark.apache.org/docs/latest",
    });
  }
}

/** Checks a value and gives it in the one spelling that the rest of the code compares with. */
export function canonicalValue(key: string, value: string): string {
  const definition = definitionOf(key);
  if (!definition) return value;
  const canonical = parseValue(key, value, definition.shape);
  if (key === TIME_ZONE && !isValidZone(value)) throw invalidValue("TIME_ZONE", key, value, "a time zone");
  if (key === "spark.sql.defaultPath") checkDefaultPath(key, value);
  if (key === "spark.sql.shuffle.partitions" && Number(canonical) <= 0) throw unmet(key, value, "a positive number");
  if (definition.support === "fixed" && canonical !== builtInDefault(key)) {
    throw unsupported(`setting ${key} to '${value}'`);
  }
  return canonical;
}

function checkDefaultPath(key: string, value: string): void {
  let elements: PathElement[] | undefined;
  try {
    elements = value.trim() === "" ? [] : parsePath(value);
  } catch (error) {
    if (!(error instanceof QueryError)) throw error;
  }
  if (!elements || elements.includes("PATH")) throw unmet(key, value, "what SET PATH takes, except the word PATH");
  requireBuiltIns(defaultPath({ ...DEFAULT_SETTINGS, overrides: { [key]: value } }));
}

function unmet(key: string, value: string, confRequirement: string) {
  return invalidValue("REQUIREMENT", key, value, confRequirement, { confRequirement });
}

function parseValue(key: string, value: string, shape: Definition["shape"]): string {
  const word = value.trim().toLowerCase();
  if (typeof shape === "boolean") {
    if (word === "true" || word === "false") return word;
    throw invalidValue("TYPE_MISMATCH", key, value, "true or false", { confType: "boolean" });
  }
  if (typeof shape === "number") {
    if (/^[+-]?\d+$/.test(word)) return String(BigInt(word));
    throw invalidValue("TYPE_MISMATCH", key, value, "an integer", { confType: "int" });
  }
  if (shape === null || typeof shape === "string") return value;
  const option = shape.find((name) => name.toLowerCase() === word);
  if (option) return option;
  const confOptions = shape.join(", ");
  throw invalidValue("OUT_OF_RANGE_OF_OPTIONS", key, value, `one of ${confOptions}`, { confOptions });
}

function invalidValue(reason: string, confName: string, confValue: string, wanted: string, parameters = {}) {
  const detail = `The setting "${confName}" takes ${wanted}, not '${confValue}'.`;
  return illegalArgumentError(`INVALID_CONF_VALUE.${reason}`, detail, { confValue, confName, ...parameters });
}
