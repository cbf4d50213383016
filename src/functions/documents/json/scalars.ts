import { runtimeError } from "../../../errors/query-error.js";
import type { Options } from "../../../plan/relation-node.js";
import { type DataType, type FloatingType, INTEGER, LONG } from "../../../types/data-type.js";
import { fitDecimal, parseDecimal } from "../../../types/decimal.js";
import type { Settings } from "../../../types/settings.js";
import { quoteName, typeName } from "../../../types/type-names.js";
import type { Value } from "../../../types/value.js";
import { Malformed } from "../malformed.js";
import { parseInteger } from "../numbers.js";
import { booleanOption } from "../options.js";
import { TextValues } from "../text-values.js";
import { copyValue } from "./text.js";
import type { JsonTokens } from "./tokens.js";

type Attempt = (tokens: JsonTokens) => Value | undefined;

const BASE64 = /^\s*([A-Za-z\d+/]{4}\s*|[A-Za-z\d+/]{3}=\s*|[A-Za-z\d+/]{2}==\s*)*$/;

/** Which tokens each flat type takes, and what it makes of them. */
export class JsonScalars {
  private readonly texts: TextValues;

  constructor(
    private readonly options: Options,
    settings: Settings,
    private readonly keepsSpelling: boolean,
  ) {
    this.texts = new TextValues(options, settings);
  }

  reader(type: DataType): (tokens: JsonTokens) => Value {
    const attempt = this.attempt(type);
    const misfit = new Malformed(`a value is not of type ${typeName(type)}`);
    return (tokens) => {
      const value = attempt(tokens);
      if (value === undefined) throw misfit;
      return value;
    };
  }

  private attempt(type: DataType): Attempt {
    switch (type.kind) {
      case "string":
        return (tokens) => (tokens.token === "string" ? tokens.text : this.spelling(tokens));
      case "boolean":
        return ({ token }) => (token === "true" || token === "false" ? token === "true" : undefined);
      case "byte":
        return ({ token, text }) => {
          // Bytes may be written unsigned.
          const value = token === "integer" ? Number(text) : Number.NaN;
          return value >= -128 && value <= 255 ? (value << 24) >> 24 : undefined;
        };
      case "short":
      case "integer":
      case "long":
        return ({ token, text }) => (token === "integer" ? parseInteger(text, type) : undefined);
      case "float":
      case "double":
        return this.floating(type);
      case "binary":
        return ({ token, text }) =>
          token === "string" && BASE64.test(text)
            ? Buffer.concat(text.split(/=+/).map((run) => Buffer.from(run, "base64")))
            : undefined;
      default:
        return this.textOrNumber(type);
    }
  }

  private textOrNumber(type: DataType): Attempt {
    const parse = this.texts.parser(type);
    const isDayCount = type.kind === "date" && this.texts.isLenient("date");
    return ({ token, text }) => {
      if (token === "string" && text !== "")
        return parse(text) ?? (isDayCount ? parseInteger(text, INTEGER) : undefined);
      if (type.kind === "decimal") {
        const number = token === "integer" || token === "float" ? parseDecimal(text) : undefined;
        return number && fitDecimal(number, type);
      }
      const seconds = type.kind === "timestamp" && token === "integer" ? parseInteger(text, LONG) : undefined;
      return seconds === undefined ? undefined : BigInt.asIntN(64, BigInt(seconds) * 1_000_000n);
    };
  }

  private floating(type: FloatingType): Attempt {
    const parse = this.texts.parser(type);
    const takesWords = booleanOption(this.options, "allowNonNumericNumbers", true);
    return ({ token, text, name }) => {
      if (token === "integer" || token === "float") return parse(token === "integer" && text === "-0" ? "0" : text);
      if (token !== "string" || text === "") return undefined;
      if (takesWords && /^(NaN|[+-]?Infinity|[+-]INF)$/.test(text)) return Number(text.replace("INF", "Infinity"));
      throw new Malformed(`"${text}" is not a number`, (badRecord) => {
        const [fieldName, fieldValue] = [quoteName(name ?? ""), `'${text}'`];
        const targetType = type.kind === "float" ? "FloatType" : "DoubleType";
        const parameters = {
          badRecord,
          failFastMode: "FAILFAST",
          fieldName,
          fieldValue,
          targetType,
          inputType: "StringType",
        };
        return runtimeError(
          "MALFORMED_RECORD_IN_PARSING.CANNOT_PARSE_STRING_AS_DATATYPE",
          `${fieldName} is ${fieldValue}, which is not a number.`,
          parameters,
        );
      });
    };
  }

  private spelling(tokens: JsonTokens): string | undefined {
    if (!this.keepsSpelling) return tokens.token === "]" || tokens.token === "}" ? undefined : copyValue(tokens);
    const { start } = tokens;
    tokens.skipChildren();
    return tokens.source.slice(start, tokens.position);
  }
}
