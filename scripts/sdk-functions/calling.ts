// Where the DataFrame API calls a function differently from SQL. The rest follows from its definition.
import { parametersOf } from "../../src/functions/arguments.js";
import type { FunctionDefinition } from "../../src/functions/definition.js";

export interface WrapperParameter {
  readonly name: string;
  /** How an argument is read. They differ over strings: for `column` a string names one. */
  readonly role: "column" | "text" | "lambda" | "options";
  readonly count: "one" | "optional" | "many";
}

export function words(text: string): string[] {
  return text.split(/\s+/).filter(Boolean);
}

/** Methods of a Column, table functions, and aggregates that need WITHIN GROUP. */
export const WITHOUT_WRAPPER = words(
  "and or between in variant_explode variant_explode_outer percentile_cont percentile_disc",
);

/** Names that only the DataFrame API has, with the function that each calls. */
export const EXTRA_NAMES: Readonly<Record<string, string>> = {
  bitwise_not: "~",
  create_map: "map",
  negate: "negative",
  product: "product",
  timestamp_add: "timestampadd",
  timestamp_diff: "timestampdiff",
};

const OWN_PARAMETERS: Readonly<Record<string, string>> = {
  decode: "bytes charset",
  dense_rank: "",
  json_tuple: "json ...fields",
  mode: "value deterministic?",
  percent_rank: "",
  rank: "",
  unix_timestamp: "source? format?",
};

/** The parameters for which a string is text, as in PySpark. It is for every constant one too. */
const TEXT: readonly (readonly [isText: (index: number) => boolean, names: string])[] = [
  [() => true, "ntile raise_error random schema_of_csv schema_of_json schema_of_xml uuid"],
  [(index) => index === 0, "concat_ws date_trunc format_string"],
  [(index) => index === 1, "split"],
  [(index) => index !== 1, "locate"],
  [
    (index) => index >= 1,
    `approx_count_distinct approx_percentile array_append array_contains array_join array_position array_prepend
    array_remove assert_true collate conv date_format decode element_at encode first format_number from_unixtime
    from_utc_timestamp get_json_object hll_sketch_agg instr json_tuple lag last lead lpad map_contains_key mode next_day
    nth_value percentile percentile_approx regexp_extract regexp_replace rpad session_window sha2 shiftleft shiftright
    shiftrightunsigned shuffle sort_array st_asbinary substring_index theta_sketch_agg theta_union_agg
    to_date to_timestamp to_utc_timestamp translate trunc
    try_to_date try_variant_get unix_timestamp variant_get window`,
  ],
  [
    (index) => index >= 2,
    "array_insert hll_union levenshtein months_between regexp_extract_all regexp_instr theta_union",
  ],
];

export function wrapperParameters(name: string, definition: FunctionDefinition): WrapperParameter[] {
  const [isText] = TEXT.find(([, names]) => words(names).includes(name)) ?? [];
  const roleAt = (index: number) => (isText?.(index) ? "text" : "column");
  if (Object.hasOwn(OWN_PARAMETERS, name)) {
    return words(OWN_PARAMETERS[name]).map((word, index) => ({
      name: word.replace(/\W/g, ""),
      role: roleAt(index),
      count: word.startsWith("...") ? "many" : word.endsWith("?") ? "optional" : "one",
    }));
  }
  return parametersOf(definition).map(({ name, lambda, constant, optional, repeats }, index) => ({
    name,
    role: lambda ? "lambda" : name === "options" ? "options" : constant ? "text" : roleAt(index),
    count: repeats !== undefined ? "many" : optional ? "optional" : "one",
  }));
}
