import { STRING } from "../../types/data-type.js";
import { COMBINES } from "../collation/uses.js";
import { notConstant } from "../collections/operands.js";
import { scalar } from "../definition.js";
import { uncast, withDefault } from "../parameters.js";
import { characterCount, fromJavaString, toJavaString } from "./characters.js";

const MASK_NAMES = ["upperChar", "lowerChar", "digitChar", "otherChar"];

type Mask = string | null;

/** The place of a UTF-16 unit's mask among the arguments. */
function kindOf(unit: string): number {
  return /\p{Lu}/u.test(unit) ? 0 : /\p{Ll}/u.test(unit) ? 1 : /\p{Nd}/u.test(unit) ? 2 : 3;
}

/** By UTF-16 unit, for those met so far. */
const knownKinds: number[] = [];

function maskText(text: string | null, ...masks: Mask[]): string | null {
  if (text === null) return null;
  // Spark goes by UTF-16 units, so a character past U+FFFF is two of the kind "other".
  const units = toJavaString(text);
  let masked = "";
  for (let i = 0; i < units.length; i++) {
    const code = units.charCodeAt(i);
    knownKinds[code] ??= kindOf(units[i]);
    masked += masks[knownKinds[code]]?.[0] ?? units[i];
  }
  return fromJavaString(masked);
}

export const mask = scalar({
  name: "mask",
  doc: "Hides capitals, small letters, digits and the rest behind one character each. NULL leaves a kind as it is.",
  example: ["mask('Ab-12')", "Xx-nn"],
  params: {
    str: uncast(STRING),
    upperChar: withDefault(uncast(STRING), "X", STRING),
    lowerChar: withDefault(uncast(STRING), "x", STRING),
    digitChar: withDefault(uncast(STRING), "n", STRING),
    otherChar: withDefault(uncast(STRING), null, STRING),
  },
  namedArguments: true,
  coerce(args, binder) {
    MASK_NAMES.forEach((name, i) => {
      const given = args[i + 1];
      if (!binder.isConstant(given)) throw notConstant(name, given, binder);
      const value = binder.constant(given);
      if (typeof value === "string" && characterCount(value) !== 1) {
        throw binder.mismatch("INPUT_SIZE_NOT_ONE", `${name} must be one character.`, { exprName: name });
      }
    });
    return args;
  },
  collation: COMBINES,
  returns: STRING,
  nullable: true,
  takes: "nullable",
  evaluate: maskText,
});

export const quote = scalar({
  name: "quote",
  doc: "A string in single quotes, with a backslash before each single quote in it.",
  example: ["quote('a')", "'a'"],
  params: { str: STRING },
  returns: STRING,
  nullable: true,
  evaluate: (text: string) => `'${toJavaString(text).replaceAll("'", "\\'")}'`,
});
