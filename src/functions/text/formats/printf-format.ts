import { checkLength } from "../characters.js";
import { javaArgumentError } from "../failures.js";

/** One `%…` of `java.util.Formatter`. */
export interface Specifier {
  readonly text: string;
  /** Which argument it prints, counted from 0. */
  readonly argument: number;
  readonly flags: string;
  readonly width: number;
  readonly precision?: number;
  /** In lower case. */
  readonly conversion: string;
  readonly upperCase: boolean;
  /** After `%t`, the letter that says which part of a time. */
  readonly timePart: string;
}

/** The flags that each conversion allows, and a dot if it allows a precision. */
const ALLOWED: Readonly<Record<string, string | undefined>> = {
  s: "-<.",
  b: "-<.",
  h: "-<.",
  c: "-<",
  t: "-<",
  d: "-<+ 0,(",
  o: "-<#+ 0(",
  x: "-<#+ 0(",
  f: "-<.#+ 0,(",
  e: "-<.#+ 0(",
  g: "-<.+ 0,(",
  a: "-<.#+ 0",
  "%": "-",
  n: "",
};

const PIECES = /[^%]+|%(?:(\d+)\$)?([-#+ 0,(<]*)(\d*)(?:\.(\d+))?([tT]?[a-zA-Z%])?/g;

export function parsePrintf(format: string): (string | Specifier)[] {
  let nextArgument = 0;
  let argument = -1;
  return [...format.matchAll(PIECES)].map(([text, index, flags, width, places, letters = ""]) => {
    if (!text.startsWith("%")) return text;
    const conversion = letters.charAt(0).toLowerCase();
    const precision = places === undefined ? undefined : Number(places);
    const upperCase = /^[A-Z]/.test(letters);
    const specifier = {
      text,
      flags,
      width: Number(width),
      precision,
      conversion,
      upperCase,
      timePart: letters.slice(1),
    };
    if (!isWellFormed(specifier) || (index && Number(index) === 0)) {
      throw javaArgumentError(`${text} is not a format specifier.`);
    }
    checkLength(Math.max(specifier.width, precision ?? 0));
    if (conversion === "n") return "\n";
    if (conversion === "%") return flags ? "%".padEnd(specifier.width) : "%".padStart(specifier.width);
    if (!flags.includes("<")) argument = index ? Number(index) - 1 : nextArgument++;
    return { ...specifier, argument };
  });
}

function isWellFormed({
  flags,
  width,
  precision,
  conversion,
  upperCase,
  timePart,
}: Omit<Specifier, "argument">): boolean {
  const allowed = ALLOWED[conversion];
  const used = [...flags, ...(precision === undefined ? "" : ".")];
  const hasAll = (some: string) => [...some].every((flag) => flags.includes(flag));
  if (allowed === undefined || (upperCase && "dofn".includes(conversion))) return false;
  if (conversion === "t" && !/^[HIklMSLNpzZsQBbhAaCYyjmdeRTrDFc]$/.test(timePart)) return false;
  if (width === 0 ? /[-0]/.test(flags) : conversion === "n") return false;
  return used.every((flag, i) => allowed.includes(flag) && used.indexOf(flag) === i) && !hasAll("+ ") && !hasAll("-0");
}
