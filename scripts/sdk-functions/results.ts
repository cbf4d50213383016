// The TypeScript type of each function's values, as text.
import type { FunctionDefinition } from "../../src/functions/definition.js";
import type { DataType } from "../../src/types/data-type.js";
import { words } from "./calling.js";

/** Gets the type of each parameter's values. That of a parameter which was left out is `never`. */
type Rule = (args: readonly string[]) => string;

const deferred = (rule: string, ...operands: string[]) => `Deferred<"${rule}", ${operands.join(", ")}>`;
const unlessGiven = (argument: string, without: string, given: string) =>
  `([${argument}] extends [never] ? ${without} : ${given})`;

/** For definitions that compute their type. A function that is not listed gives `unknown`. */
const RULES: readonly (readonly [names: string, rule: Rule])[] = [
  [
    `any_value array_compact array_distinct array_remove array_sort bit_and bit_or bit_xor filter first lag last lead
    map_filter max min mode nth_value nullif nullifzero shuffle slice sort_array st_setsrid ~`,
    ([value]) => value,
  ],
  ["max_by min_by", ([value, , k]) => unlessGiven(k, value, deferred("arrayOfNullable", value))],
  ["abs bround negative positive round shiftleft shiftright shiftrightunsigned", ([x]) => deferred("numeric", x)],
  ["ceil floor", ([x, scale]) => unlessGiven(scale, deferred("whole", x), "Decimal")],
  ["% pmod try_add try_mod try_multiply try_subtract", ([a, b]) => deferred("arithmetic", a, b)],
  ["try_divide", ([a, b]) => deferred("quotient", a, b)],
  ["sum try_sum", ([x]) => deferred("sum", x)],
  ["avg try_avg regr_avgx regr_avgy", (args) => deferred("mean", args.join(" | "))],
  ["median", ([x]) => deferred("arithmetic", x, "number")],
  ["greatest least", ([values]) => deferred("common", values)],
  ["if nvl2", ([, a, b]) => deferred("common", `${a} | ${b}`)],
  ["concat left listagg lpad overlay reverse rpad substring", ([value]) => deferred("textual", value)],
  ["array_max array_min element_at explode explode_outer get try_element_at", ([of]) => deferred("item", of, "number")],
  ["array", ([elements]) => deferred("arrayOfNullable", deferred("common", elements))],
  ["array_repeat", ([value]) => deferred("arrayOfNullable", value)],
  [
    "collect_list collect_set",
    ([value, ignoreNulls]) => unlessGiven(ignoreNulls, deferred("arrayOf", value), deferred("arrayOfNullable", value)),
  ],
  [
    `array_append array_except array_insert array_intersect array_prepend array_union arrays_zip flatten map_entries
    map_keys map_values sequence transform zip_with`,
    () => "unknown[]",
  ],
  [
    "map map_concat map_from_arrays map_from_entries map_zip_with transform_keys transform_values",
    () => "Map<unknown, unknown>",
  ],
  ["collate", () => "string"],
  ["current_time time_trunc", () => "LocalTime"],
  ["st_geomfromwkb", () => "Geometry"],
  ["nanvl", () => "number"],
  ["to_number try_to_number", () => "Decimal"],
  ["to_date try_to_date", () => "LocalDate"],
  [
    `make_timestamp make_timestamp_ltz to_timestamp to_timestamp_ltz try_make_timestamp try_make_timestamp_ltz
    try_to_timestamp`,
    () => "Timestamp",
  ],
  ["make_timestamp_ntz to_timestamp_ntz try_make_timestamp_ntz", () => "LocalDateTime"],
  ["to_variant_object", () => "Variant"],
  // These are rewritten to other calls, so the type in their definitions says nothing.
  ["date_part extract zeroifnull", () => "unknown"],
];

function valueType(type: DataType): string {
  switch (type.kind) {
    case "null":
    case "boolean":
    case "string":
      return type.kind;
    case "byte":
    case "short":
    case "integer":
      return "Int";
    case "long":
      return "bigint";
    case "float":
    case "double":
      return "number";
    case "binary":
      return "Uint8Array";
    case "date":
      return "LocalDate";
    case "time":
      return "LocalTime";
    case "timestampNtz":
      return "LocalDateTime";
    case "decimal":
    case "timestamp":
    case "yearMonthInterval":
    case "dayTimeInterval":
    case "calendarInterval":
    case "variant":
    case "geometry":
    case "geography":
      return type.kind[0].toUpperCase() + type.kind.slice(1);
    case "array":
      return `(${orNull(type.element, type.containsNull)})[]`;
    case "map":
      return `Map<${valueType(type.key)}, ${orNull(type.value, type.valueContainsNull)}>`;
    case "struct":
      return "Record<string, unknown>";
  }
}

function orNull(type: DataType, nullable: boolean): string {
  return valueType(type) + (nullable ? " | null" : "");
}

export function resultType(definition: FunctionDefinition, args: readonly string[]): string {
  const { name, returns, nullable, kind } = definition;
  const [, rule] = RULES.find(([names]) => words(names).includes(name)) ?? [];
  if (name === "nvl") return deferred("coalesce", args[1], args.join(" | "));
  const type = rule ? rule(args) : typeof returns === "function" ? "unknown" : valueType(returns);
  if (type === "unknown" || type === "null" || nullable === false) return type;
  // A rewritten call is as nullable as what it becomes.
  if (nullable !== undefined || kind !== "scalar" || definition.rewrite || definition.generator)
    return `${type} | null`;
  return args.length === 0 ? type : deferred("nullIf", type, args.join(" | "));
}
