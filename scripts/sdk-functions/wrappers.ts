import { readFileSync } from "node:fs";
import type { FunctionDefinition } from "../../src/functions/definition.js";
import { definitionOf, publicFunctionNames } from "../../src/functions/registry.js";
import { EXTRA_NAMES, WITHOUT_WRAPPER, type WrapperParameter, wrapperParameters } from "./calling.js";
import { resultType } from "./results.js";

const HEADER = `// Written by \`npm run generate\` from the definitions in src/functions.
import { builtIn, ifGiven, toOptions } from "../../src/client/calls.js";
import type { SourceOptions } from "../../src/client/choices.js";
import type { Column } from "../../src/client/column.js";
import { toExpression, toLambda, toOperand } from "../../src/client/expression.js";
import type { ArgumentValue, Lambda, NamedBy, Operand, UsedBy, ValueOf } from "../../src/client/typing/columns.js";
import type { Deferred } from "../../src/client/typing/deferred.js";
import type { Int } from "../../src/client/typing/values.js";
import type { Decimal } from "../../src/client/values/decimal.js";
import type { CalendarInterval, DayTimeInterval, YearMonthInterval } from "../../src/client/values/intervals.js";
import type { Geography, Geometry } from "../../src/client/values/spatial.js";
import type { LocalDate, LocalDateTime, LocalTime, Timestamp } from "../../src/client/values/temporal.js";
import type { Variant } from "../../src/client/values/variant.js";`;

const ROLES = {
  column: { bound: "Operand", convert: "toExpression", value: "ArgumentValue", uses: "NamedBy" },
  text: { bound: "Operand", convert: "toOperand", value: "ValueOf", uses: "UsedBy" },
  lambda: { bound: "Lambda", convert: "toLambda", value: undefined, uses: "UsedBy" },
  options: { bound: "SourceOptions", convert: "toOptions", value: undefined, uses: undefined },
};

const RESERVED = new Set(["default", "function", "if", "typeof"]);

function identifier(name: string): string {
  return RESERVED.has(name) ? `${name}_` : name;
}

/** The pieces of a wrapper's text that one parameter contributes. */
function pieces({ name, role, count }: WrapperParameter, index: number) {
  const { bound, convert, value, uses } = ROLES[role];
  const [variable, generic] = [identifier(name), "ABCDEFGHIJ"[index]];
  const each = count === "many" ? `${generic}[number]` : generic;
  const forms = {
    one: [`${generic} extends ${bound}`, `${variable}: ${generic}`, `${convert}(${variable})`],
    optional: [`${generic} extends ${bound} = never`, `${variable}?: ${generic}`, `ifGiven(${convert}, ${variable})`],
    many: [`${generic} extends ${bound}[]`, `...${variable}: ${generic}`, `...${variable}.map(${convert})`],
  };
  const [declared, parameter, argument] = forms[count];
  return { declared, parameter, argument, value: value && `${value}<${each}>`, uses: uses && `${uses}<${each}>` };
}

function docComment({ doc, example }: FunctionDefinition, parameters: readonly WrapperParameter[]): string {
  const texts = parameters.filter(({ role }) => role === "text").map(({ name }) => `\`${identifier(name)}\``);
  const paragraphs = [
    doc,
    texts.length > 0 && `A string given for ${texts.join(", ")} is text, not the name of a column.`,
    example && `In SQL, \`\` ${example[0]} \`\` gives \`\` ${example[1]} \`\`.`,
  ];
  const lines = paragraphs.filter(Boolean).join("\n\n").replaceAll("*/", "*\\/").split("\n");
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join("\n")}\n */`;
}

function wrapper(name: string, sqlName: string): string {
  const definition = definitionOf(sqlName);
  const parameters = wrapperParameters(name, definition);
  const parts = parameters.map(pieces);
  const all = (piece: keyof (typeof parts)[number]) => parts.flatMap((part) => part[piece] ?? []);
  const generics = parts.length > 0 ? `<${all("declared").join(", ")}>` : "";
  const column = `Column<${resultType(definition, all("value"))}, string, ${all("uses").join(" | ") || "never"}>`;
  const declaration = `function ${identifier(name)}${generics}(${all("parameter").join(", ")}): ${column} {
  return builtIn(${[JSON.stringify(sqlName), ...all("argument")].join(", ")});
}`;
  const exported = RESERVED.has(name) ? `${declaration}\nexport { ${name}_ as ${name} };` : `export ${declaration}`;
  return `${docComment(definition, parameters)}\n${exported}`;
}

/** Each generated wrapper's name, and that of the SQL function which it calls. */
export function wrappedFunctions(): [name: string, sqlName: string][] {
  const source = readFileSync(new URL("../../src/client/functions.ts", import.meta.url), "utf8");
  const writtenByHand = Array.from(source.matchAll(/^export function (\w+)/gm), ([, name]) => name);
  const omitted = new Set([...writtenByHand, ...WITHOUT_WRAPPER]);
  return publicFunctionNames()
    .filter((name) => /^\w+$/.test(name) && !omitted.has(name))
    .map((name): [string, string] => [name, name])
    .concat(Object.entries(EXTRA_NAMES));
}

/** The text of gen/sdk/functions.ts. */
export function wrappersSource(): string {
  return `${[HEADER, ...wrappedFunctions().map(([name, sqlName]) => wrapper(name, sqlName))].join("\n\n")}\n`;
}
