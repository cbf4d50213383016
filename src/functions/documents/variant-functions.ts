import { isDataError, runtimeError } from "../../errors/query-error.js";
import { canAnsiCast } from "../../types/cast-rules.js";
import {
  arrayType,
  BOOLEAN,
  containsType,
  type DataType,
  field,
  INTEGER,
  isNested,
  STRING,
  structType,
  VARIANT,
} from "../../types/data-type.js";
import { isEnabled } from "../../types/settings.js";
import { quoteName, quoteType } from "../../types/type-names.js";
import type { VariantValue } from "../../types/value.js";
import { stepwise } from "../aggregates/stepwise.js";
import { variantConverter } from "../cast/converter.js";
import { aggregate, type CallBinder, literalArgument, literalCheck, scalar } from "../definition.js";
import { literal } from "../literal.js";
import { optional, uncast } from "../parameters.js";
import { schemaArgument } from "./arguments.js";
import { JsonTokens } from "./json/tokens.js";
import { Malformed } from "./malformed.js";
import { malformedRecord } from "./records.js";
import { toVariant } from "./variant/conversions.js";
import { variantFromTokens } from "./variant/from-json.js";
import { followPath, parseVariantPath } from "./variant/path.js";
import { openVariant } from "./variant/reader.js";
import { VARIANT_SCHEMA, variantSchema } from "./variant/schema.js";

function jsonParsing(name: string, doc: string, raises: boolean) {
  return scalar({
    name,
    doc,
    example: [`${name}('{"b": 1.50, "a": null}')`, '{"a":null,"b":1.5}'],
    params: { json: uncast(STRING) },
    returns: VARIANT,
    nullable: ([text]) => text.nullable || !raises,
    compile({ settings }) {
      const allowsRepeats = isEnabled(settings, "spark.sql.variant.allowDuplicateKeys");
      return (text: string) => {
        try {
          const tokens = new JsonTokens(text, {});
          tokens.next();
          return variantFromTokens(tokens, allowsRepeats);
        } catch (error) {
          if (!(error instanceof Malformed)) throw error;
          if (raises) throw malformedRecord(text, error.reason);
          return null;
        }
      };
    },
  });
}

export const parseJson = jsonParsing("parse_json", "Reads JSON text as a variant.", true);
export const tryParseJson = jsonParsing(
  "try_parse_json",
  "Reads JSON text as a variant; NULL if it is not JSON.",
  false,
);

function cannotCast(from: DataType, to: DataType, binder: CallBinder) {
  const [srcType, targetType] = [quoteType(from), quoteType(to)];
  return binder.mismatch("CAST_WITHOUT_SUGGESTION", `${srcType} cannot be made into ${targetType}.`, {
    srcType,
    targetType,
  });
}

function extraction(name: string, doc: string, raises: boolean) {
  const stepsOf = (path: string) => {
    const steps = parseVariantPath(path);
    if (steps) return steps;
    const detail = `${path} is not a path. One starts with $ and goes on with .name, ['name'] or [index].`;
    throw runtimeError("INVALID_VARIANT_GET_PATH", detail, { path, functionName: quoteName(name) });
  };
  return scalar({
    name,
    doc,
    example: [`${name}(parse_json('{"a": [1, "2"]}'), '$.a[1]', 'int')`, "2"],
    params: { variant: uncast(VARIANT), path: uncast(STRING), type: optional("any") },
    // Spark reads the type before it looks at the other arguments.
    redirect(args, binder) {
      if (args.length === 3) schemaArgument(args[2], binder);
      return undefined;
    },
    coerce: ([variant, path, type], binder) => [
      variant,
      path,
      type ? schemaArgument(type, binder) : literal(null, VARIANT),
    ],
    returns([, , { type }], binder) {
      if (canAnsiCast(VARIANT, type)) return type;
      throw cannotCast(VARIANT, type, binder);
    },
    nullable: true,
    display: ([variant, path]) => `${name}(${variant}, ${path})`,
    takes: "nullable",
    order: ({ interpreted }) => (interpreted ? { stopsAt: [0, 1] } : {}),
    foldsNullAt: [0, 1],
    checkLiterals: literalCheck(1, stepsOf),
    compile(call) {
      const convert = variantConverter(call.type, call.settings, raises);
      const fixed = literalArgument(call, 1);
      const steps = typeof fixed === "string" ? parseVariantPath(fixed) : undefined;
      return (variant: VariantValue | null, path: string | null) => {
        const part = variant && path !== null && followPath(variant, steps ?? stepsOf(path));
        return part ? convert(part) : null;
      };
    },
  });
}

export const variantGet = extraction(
  "variant_get",
  "The part of a variant at a path, cast to a type; NULL if there is none.",
  true,
);
export const tryVariantGet = extraction("try_variant_get", "Like `variant_get`, but NULL where the cast fails.", false);

export const toVariantObject = scalar({
  name: "to_variant_object",
  doc: "Makes a variant of an array, a struct or a map with string keys. Structs and maps become objects.",
  example: ["to_variant_object(named_struct('b', 1, 'a', 'x'))", '{"a":"x","b":1}'],
  params: { value: "any" },
  returns([{ type }], binder) {
    const misfits = (part: DataType) =>
      part.kind === "null" || part.kind.endsWith("Interval") || (part.kind === "map" && part.key.kind !== "string");
    if (isNested(type) && !containsType(type, misfits)) return VARIANT;
    throw cannotCast(type, VARIANT, binder);
  },
  compile: (call) => toVariant(call.args[0].type),
});

export const isVariantNull = scalar({
  name: "is_variant_null",
  doc: "Whether a variant holds null. It is false for SQL's NULL.",
  example: ["is_variant_null(parse_json('null'))", "true"],
  params: { variant: uncast(VARIANT) },
  returns: BOOLEAN,
  nullable: false,
  takes: "nullable",
  evaluate: (variant: VariantValue | null) => variant !== null && openVariant(variant).kind === "null",
});

export const isValidVariant = scalar({
  name: "is_valid_variant",
  doc: "Whether the bytes of a variant follow its encoding throughout.",
  example: ["is_valid_variant(parse_json('[1]'))", "true"],
  params: { variant: uncast(VARIANT) },
  returns: BOOLEAN,
  evaluate(variant: VariantValue) {
    const isValid = (part: VariantValue): boolean => {
      const node = openVariant(part);
      return !("items" in node) || node.items.every(isValid);
    };
    try {
      return isValid(variant);
    } catch (error) {
      if (isDataError(error)) return false;
      throw error;
    }
  },
});

export const schemaOfVariant = scalar({
  name: "schema_of_variant",
  doc: "The type of what a variant holds, as text.",
  example: [`schema_of_variant(parse_json('[{"a": 1}]'))`, "ARRAY<OBJECT<a: BIGINT>>"],
  params: { variant: uncast(VARIANT) },
  returns: STRING,
  evaluate: variantSchema,
});

export const schemaOfVariantAgg = aggregate({
  name: "schema_of_variant_agg",
  doc: "The type that fits all the variants of a group, as text.",
  example: [
    `SELECT schema_of_variant_agg(parse_json(j)) FROM VALUES ('{"a": 1}'), ('{"b": true}') t(j)`,
    "OBJECT<a: BIGINT, b: BOOLEAN>",
  ],
  params: { variant: uncast(VARIANT) },
  returns: STRING,
  nullable: false,
  ...stepwise(() => VARIANT_SCHEMA, { inPartials: false }),
});

export const variantExplode = scalar({
  name: "variant_explode",
  doc: "A row for each element or field of a variant, with its position, name and value.",
  example: [`SELECT key FROM variant_explode(parse_json('{"a": 1}'))`, "a"],
  generator: "inner",
  tableOnly: true,
  params: { input: uncast(VARIANT) },
  namedArguments: true,
  returns: arrayType(
    structType([field("pos", INTEGER, false), field("key", STRING), field("value", VARIANT, false)]),
    false,
  ),
  evaluate(variant: VariantValue) {
    const node = openVariant(variant);
    return "items" in node ? node.items.map((item, i) => [i, node.kind === "object" ? node.names[i] : null, item]) : [];
  },
});

export const variantExplodeOuter = scalar({
  ...variantExplode,
  name: "variant_explode_outer",
  doc: "Like `variant_explode`, but gives one row of NULLs where that gives none.",
  example: ["SELECT pos FROM variant_explode_outer(parse_json('1'))", "NULL"],
  generator: "outer",
});
