import { parametersOf } from "../src/functions/arguments.js";
import type { FunctionDefinition } from "../src/functions/definition.js";
import { REFUSED_FUNCTIONS } from "../src/functions/refused.js";
import { FAMILIES } from "../src/functions/registry.js";

export const FUNCTION_REFERENCE = new URL("../docs/functions.md", import.meta.url);

const HEADINGS: Readonly<Record<string, string>> = {
  operators: "Operators and conditions",
  cast: "Casts",
  math: "Numbers, hashes and random values",
  text: "Strings and binaries",
  datetime: "Dates, times, timestamps and intervals",
  collections: "Arrays, maps and structs",
  documents: "JSON, CSV, XML and variants",
  spatial: "Geometries and geographies",
  aggregates: "Aggregates and window functions",
  sketches: "Sketches",
  system: "Sessions and assertions",
};

function code(text: string): string {
  const fence = text.includes("`") ? "``" : "`";
  const padding = text === "" || text.includes("`") ? " " : "";
  return fence + padding + text.replaceAll("\n", "\\n") + padding + fence;
}

function usage(definition: FunctionDefinition): string {
  const { name, aliases = [] } = definition;
  const parameters = parametersOf(definition).map(({ name, optional, repeats }) =>
    repeats === undefined ? (optional ? `[${name}]` : name) : `${name}...`,
  );
  const symbolic = parameters.length === 1 ? `${name} ${parameters[0]}` : parameters.join(` ${name} `);
  const call = code(/^\w/.test(name) ? `${name}(${parameters.join(", ")})` : symbolic);
  return aliases.length > 0 ? `${call}, also ${aliases.map(code).join(", ")}` : call;
}

function table(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const lines = [headings, headings.map(() => "---"), ...rows];
  return lines.map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`).join("\n");
}

function familySection(family: string, definitions: readonly FunctionDefinition[]): string {
  const rows = definitions
    .filter(({ visibility }) => !visibility)
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .map((definition) => [usage(definition), definition.doc, definition.example?.map(code).join(" gives ") ?? ""]);
  return `## ${HEADINGS[family]}\n\n${table(["Function", "Result", "Example"], rows)}`;
}

/** The text of docs/functions.md. */
export function functionReference(): string {
  const refusals = REFUSED_FUNCTIONS.map(({ feature, names }) => [feature, names.map(code).join(", ")]);
  const sections = [
    "<!-- Written by `npm run generate` from the definitions in src/functions. -->\n# Functions",
    "Optional parameters are in brackets. Examples run in ANSI mode and UTC, and results are as `show` prints them.",
    ...Object.entries(FAMILIES).map(([family, members]) => familySection(family, Object.values(members))),
    "## Refused\n\nThese fail with `EMBERLINE_UNSUPPORTED`, which names the feature. `*` stands for any text.",
    table(["Feature", "Functions"], refusals),
  ];
  return `${sections.join("\n\n")}\n`;
}
