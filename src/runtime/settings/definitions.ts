import { defaultPath, requireBuiltIns } from "../../catalog/search-path.js";
import { analysisError, DOCROOT, illegalArgumentError, QueryError } from "../../errors/query-error.js";
import { parsePath } from "../../parser/index.js";
import type { PathElement } from "../../plan/command-parts.js";
import { isValidZone } from "../../types/datetime/zones.js";
import { DEFAULT_SETTINGS } from "../../types/settings.js";
import { DELTA_SETTINGS } from "./delta.js";
import { GUARDED } from "./guarded.js";
import { INERT } from "./inert.js";
import { HONOURED, OLD_NAMES, OWN_DEFAULTS, PINNED, REMOVED, type Shape, STATIC } from "./table.js";

export const TIME_ZONE = "spark.sql.session.timeZone";

interface Definition {
  readonly support: "honoured" | "inert" | "guarded" | "static";
  readonly shape: Shape;
}

const TABLES = [
  ["honoured", HONOURED],
  ["honoured", OWN_DEFAULTS],
  ["honoured", DELTA_SETTINGS],
  ["inert", INERT],
  ["inert", PINNED],
  ["guarded", Object.fromEntries(Object.entries(GUARDED).map(([name, [shape]]) => [name, shape]))],
  ["static", STATIC],
] as const;

function tableName(key: string): string {
  return key.startsWith("spark.") ? key.replace(/^spark\.sql\.(?!spark\.)/, "") : "";
}

export function fullKey(name: string): string {
  return name.startsWith("spark.") ? name : `spark.sql.${name}`;
}

/** Pairs of a key and its older name. */
export const RENAMED = new Map(Object.entries(OLD_NAMES).map(([name, old]) => [fullKey(name), fullKey(old)]));

export function hasOwnDefault(key: string): boolean {
  return Object.hasOwn(OWN_DEFAULTS, tableName(key));
}

export function isPinned(key: string): boolean {
  return Object.hasOwn(PINNED, key);
}

/** Clients ask for the same dozen settings with each DataFrame. */
const definitions = new Map<string, Definition>();

export function definitionOf(key: string): Definition | undefined {
  const definition = definitions.get(key) ?? findDefinition(key);
  if (definition) definitions.set(key, definition);
  return definition;
}

function findDefinition(key: string): Definition | undefined {
  const name = tableName(key);
  const found = TABLES.find(([, table]) => Object.hasOwn(table, name));
  if (found) return { support: found[0], shape: found[1][name] };
  const [current] = [...RENAMED].find(([, old]) => old === key) ?? [];
  return current === undefined ? undefined : definitionOf(current);
}

export function knownKeys(): string[] {
  return TABLES.flatMap(([, table]) => Object.keys(table).map(fullKey));
}

const SUPPORT_TEXTS = {
  honoured: "Works as in Spark.",
  inert: "Is kept, and changes no answer.",
  guarded: "Away from its default, the queries that it could change are refused.",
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

export function requireModifiable(key: string, rejectsCoreSettings = true): void {
  const quoted = `"${key}"`;
  const detail = `The setting ${quoted} cannot be changed once the server runs.`;
  if (definitionOf(key)?.support === "static")
    throw analysisError("CANNOT_MODIFY_STATIC_CONFIG", detail, { key: quoted });
  if (rejectsCoreSettings && PROCESS_SETTING.test(key)) {
    throw analysisError("CANNOT_MODIFY_CONFIG", detail, {
      key: quoted,
      docroot: DOCROOT,
    });
  }
}

/** Checks a value and gives it in the one spelling that the rest of the code compares with. */
export function canonicalValue(key: string, value: string): string {
  requireNotRemoved(key, value);
  const definition = definitionOf(key);
  if (!definition) return value;
  const canonical = parseValue(key, value, definition.shape);
  if (key === TIME_ZONE && !isValidZone(value)) throw invalidValue("TIME_ZONE", key, value, "a time zone");
  if (key === "spark.sql.defaultPath") checkDefaultPath(key, value);
  if (key === "spark.sql.shuffle.partitions" && Number(canonical) <= 0) throw unmet(key, value, "a positive number");
  return canonical;
}

function requireNotRemoved(key: string, value: string): void {
  const name = tableName(key);
  if (!Object.hasOwn(REMOVED, name) || value === String(REMOVED[name])) return;
  const detail = `Spark no longer has the setting ${key}, and always acts as if it were ${REMOVED[name]}.`;
  throw analysisError("_LEGACY_ERROR_TEMP_1226", detail, { configName: key });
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

function parseValue(key: string, value: string, shape: Shape): string {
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
