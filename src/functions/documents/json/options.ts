import type { Options } from "../../../plan/relation-node.js";
import { booleanOption } from "../options.js";
import type { JsonDialect } from "./scanner.js";

export function jsonDialect(options: Options): JsonDialect {
  return {
    comments: booleanOption(options, "allowComments", false),
    unquotedNames: booleanOption(options, "allowUnquotedFieldNames", false),
    singleQuotes: booleanOption(options, "allowSingleQuotes", true),
    leadingZeros: booleanOption(options, "allowNumericLeadingZeros", false),
    nonNumbers: booleanOption(options, "allowNonNumericNumbers", true),
    anyEscape: booleanOption(options, "allowBackslashEscapingAnyCharacter", false),
    controlCharacters: booleanOption(options, "allowUnquotedControlChars", false),
  };
}
