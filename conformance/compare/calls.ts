import MersenneTwister from "mersenne-twister";
import { isTimeWindow } from "../../src/analyzer/windows/time-windows.js";
import { type NamedParameter, parametersOf } from "../../src/functions/arguments.js";
import type { FunctionDefinition } from "../../src/functions/definition.js";
import { FAMILIES } from "../../src/functions/registry.js";
import { accepts } from "../../src/types/coercion.js";
import { childTypes, type DataType, DOUBLE, isNumeric, sameType } from "../../src/types/data-type.js";
import { FreshValues } from "./fresh-values.js";
import { INTEGERS, SAMPLES, type Samples, STRINGS, UNTYPED } from "./samples.js";
import { LAMBDAS, vocabularyOf } from "./vocabulary.js";

export interface GeneratedCall {
  readonly name: string;
  readonly expression: string;
  /** The SQL values of each column that the expression reads. All have the same number of rows. */
  readonly columns: Readonly<Record<string, readonly string[]>>;
  /** Calls of one shape can share a query, except for generators. */
  readonly shape: "scalar" | "aggregate" | "window" | "generator";
  readonly settings: Readonly<Record<string, string>>;
}

export interface Subject {
  readonly family: string;
  readonly definition: FunctionDefinition;
}

/** Functions whose answers depend on the clock, the server, the partitions or a random vector. */
const UNREPEATABLE =
  /^(current_(date|timestamp|user)|localtimestamp|version|aes_encrypt|monotonically_increasing_id|spark_partition_id)$/;
/** SQL reaches these through syntax of their own, with a bare word for the unit. */
const TAKE_UNIT = ["timestampadd", "timestampdiff"];
const UNITS = "YEAR QUARTER MONTH WEEK DAY DAYOFYEAR HOUR MINUTE SECOND MILLISECOND MICROSECOND".split(" ");
const CASTS: Readonly<Record<string, string | undefined>> = { ansi_cast: "CAST", try_cast: "TRY_CAST" };
/** A cast stands for a table of conversions, so it gets as many calls as this many functions. */
const CAST_WEIGHT = 12;
const FRAMES = [
  "",
  "ROWS BETWEEN 1 PRECEDING AND CURRENT ROW",
  "ROWS BETWEEN 1 FOLLOWING AND 2 FOLLOWING",
  "ROWS BETWEEN CURRENT ROW AND UNBOUNDED FOLLOWING",
  "RANGE BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING",
];
const GROUP_ROWS = 4;
const MOST_OPERANDS = 2000;
const LONGEST_OPERAND = 160;
/** These give each row another value, by its partition, or have a last bit that depends on the platform. */
const UNSTEADY = /\b(rand\w*|uniform|uuid|shuffle|sin|cos|tan|csc|sec|cot)\(/;
/** Indexes that are computed from a zero. Each fails in its own way, in either ANSI mode. */
const FAULTS = [
  (zero: string) => `int(assert_true(${zero} = 1))`,
  (zero: string) => `element_at(array(0), ${zero})`,
  (zero: string) => `bit_get(1, ${zero} - 1)`,
];
const ZONES = ["UTC", "UTC", "America/Los_Angeles", "America/Los_Angeles", "Asia/Kolkata"];
const COMMON_SAMPLES = [INTEGERS, STRINGS, ...SAMPLES.filter(({ type }) => isNumeric(type))];

/** Every function that calls can be generated for. */
export const SUBJECTS: readonly Subject[] = Object.entries(FAMILIES).flatMap(([family, definitions]) =>
  Object.values(definitions)
    .filter(
      ({ name, visibility }) => (!visibility || CASTS[name] || TAKE_UNIT.includes(name)) && !UNREPEATABLE.test(name),
    )
    .flatMap((definition) =>
      Array.from({ length: CASTS[definition.name] ? CAST_WEIGHT : 1 }, () => ({ family, definition })),
    ),
);

export function queryOf({ expression, columns }: GeneratedCall): string {
  const lists = Object.values(columns);
  if (lists.length === 0) return `SELECT ${expression}`;
  const rows = lists[0].map((_, row) => `(${lists.map((values) => values[row]).join(", ")})`);
  return `SELECT ${expression} FROM VALUES ${rows.join(", ")} AS t(${Object.keys(columns).join(", ")})`;
}

/** Where an argument's values come from. */
interface Source {
  readonly draw: () => string;
  readonly samples?: Samples;
  readonly isConstant?: boolean;
}

/** An earlier call, which may become an argument. */
interface Operand {
  readonly call: GeneratedCall;
  readonly type: DataType;
}

export interface GeneratorOptions {
  /** The share of scalar calls whose arguments come as columns. */
  readonly columnShare?: number;
  /** Whether to make up values besides the samples. */
  readonly fresh?: boolean;
  /** Whether to make some arguments of scalar calls NULL, and others fail. */
  readonly faulty?: boolean;
  /** Whether to give aggregates and window functions DISTINCT, FILTER, IGNORE NULLS and frames. */
  readonly clauses?: boolean;
}

/** Makes calls from a function's signature and its example. A seed gives the same calls every time. */
export class CallGenerator {
  private readonly twister: MersenneTwister;
  private readonly operands: Operand[] = [];
  private readonly fresh = new FreshValues(() => this.twister.random());
  private made = 0;

  constructor(
    seed: number,
    private readonly options: GeneratorOptions = {},
  ) {
    this.twister = new MersenneTwister(seed);
  }

  chance(probability: number): boolean {
    return this.twister.random() < probability;
  }

  /** Lets later calls take this one in place of a sample of its type. */
  offer(call: GeneratedCall, type: DataType): void {
    if (call.shape !== "scalar" || call.expression.length > LONGEST_OPERAND || UNSTEADY.test(call.expression)) return;
    if (this.operands.push({ call, type }) > MOST_OPERANDS) this.operands.shift();
  }

  call(definition: FunctionDefinition): GeneratedCall {
    const id = ++this.made;
    const isGrouped = definition.kind !== "scalar";
    const rows = Array.from({ length: isGrouped ? GROUP_ROWS : 1 }, (_, row) => String(row));
    const columns: Record<string, string[]> = isGrouped ? { [`row${id}`]: rows } : {};
    const usesColumns = isGrouped || this.chance(this.options.columnShare ?? 0.5);
    const args = this.sources(definition).map(({ draw, samples, isConstant }, index) => {
      const inner = isConstant ? undefined : this.operand(samples);
      if (inner) {
        for (const [name, [value]] of Object.entries(inner.columns)) columns[name] = rows.map(() => value);
        return inner.expression;
      }
      if (!usesColumns || isConstant || (index > 0 && this.chance(0.4))) return draw();
      const name = `c${id}_${index}`;
      columns[name] = rows.map(draw);
      if (!this.options.faulty || isGrouped || this.chance(0.3)) return name;
      if (this.chance(0.4)) {
        columns[name] = [`if(false, ${columns[name][0]}, NULL)`];
        return this.chance(0.7) ? name : columns[name][0];
      }
      // No two share a column, and none has branches, which Spark's optimiser would take apart.
      columns[`${name}z`] = ["0"];
      return `get(array(${name}), ${FAULTS[index % FAULTS.length](`${name}z`)})`;
    });
    const form = this.form(definition, args, `row${id}`);
    const settings = {
      "spark.sql.ansi.enabled": String(this.chance(0.6)),
      "spark.sql.session.timeZone": this.pick(ZONES),
    };
    return { name: definition.name, ...form, columns, settings };
  }

  /** `row` is the column that numbers the rows of a group. */
  private form(
    definition: FunctionDefinition,
    args: readonly string[],
    row: string,
  ): Pick<GeneratedCall, "expression" | "shape"> {
    const expression = this.written(definition, args);
    if (definition.kind === "scalar")
      return { expression, shape: definition.generator || isTimeWindow(definition.name) ? "generator" : "scalar" };
    const { kind } = definition;
    if (!this.options.clauses)
      return { expression: kind === "window" ? `${expression} OVER (ORDER BY ${row})` : expression, shape: kind };
    const sometimes = (clause: string) => (this.chance(0.2) ? clause : "");
    // The last bits of a moment of distinct values depend on how Spark shuffles them.
    const takesDistinct = definition.kind === "aggregate" && !(definition.inPartials && definition.returns === DOUBLE);
    const call = [
      expression.replace("(", `(${takesDistinct ? sometimes("DISTINCT ") : ""}`),
      kind === "aggregate" ? sometimes(` FILTER (WHERE ${row} <> 1)`) : "",
      definition.clauses?.ignoreNulls ? sometimes(" IGNORE NULLS") : "",
    ].join("");
    if (kind === "aggregate" && this.chance(0.5)) return { expression: call, shape: kind };
    const frame = definition.kind === "aggregate" || definition.frame === "any" ? this.pick(FRAMES) : "";
    return { expression: `${call} OVER (ORDER BY ${row} ${frame})`, shape: "window" };
  }

  private operand(samples: Samples | undefined): GeneratedCall | undefined {
    const fitting = this.operands.filter(({ type }) => type.kind === samples?.type.kind);
    return fitting.length > 0 && this.chance(0.6) ? this.pick(fitting).call : undefined;
  }

  private written({ name, aliases = [] }: FunctionDefinition, args: readonly string[]): string {
    if (CASTS[name]) return `${CASTS[name]}(${args[0]} AS ${this.pick(SAMPLES.slice(1)).sql})`;
    const called = this.chance(0.7) ? name : this.pick([name, ...aliases]);
    const word = args[0]?.replaceAll("'", "");
    if (called === "extract")
      return /^\w+$/.test(word) ? `extract(${word} FROM ${args[1]})` : `date_part(${args.join(", ")})`;
    if (TAKE_UNIT.includes(called)) return `${called}(${args.with(0, this.pick(UNITS)).join(", ")})`;
    if (called === "in") return `(${args[0]} IN (${args.slice(1).join(", ") || "NULL"}))`;
    if (/^\w/.test(called)) return `${called}(${args.join(", ")})`;
    return args.length === 1 ? `(${called} ${args[0]})` : `(${args.join(` ${called} `)})`;
  }

  private sources(definition: FunctionDefinition): Source[] {
    const parameters = parametersOf(definition);
    const example = this.chance(0.3) && parameters.at(-1)?.name !== "seed" ? exampleArguments(definition) : undefined;
    const sources: Source[] = [];
    for (let index = 0, count = example?.length ?? this.argumentCount(parameters); index < count; index++) {
      const parameter = parameters[Math.min(index, parameters.length - 1)];
      const kept = example && this.chance(0.6) ? example[index] : undefined;
      const source = kept ? { draw: () => this.varied(kept) } : this.source(definition.name, parameter, sources);
      sources.push({
        ...source,
        isConstant: parameter.constant || parameter.name === "seed" || parameter.lambda !== undefined,
      });
    }
    return sources;
  }

  private argumentCount(parameters: readonly NamedParameter[]): number {
    if (parameters.at(-1)?.name === "seed") return parameters.length;
    const least = parameters.reduce((count, { repeats, optional }) => count + (repeats ?? (optional ? 0 : 1)), 0);
    const most = parameters.at(-1)?.repeats === undefined ? parameters.length : least + 3;
    return least + Math.floor(this.twister.random() * (most - least + 1));
  }

  private source(name: string, parameter: NamedParameter, earlier: readonly Source[]): Source {
    if (parameter.lambda) return { draw: () => this.pick(LAMBDAS) };
    const { values, isClosed } = vocabularyOf(`${name}.${parameter.name}`);
    if (isClosed || (values.length > 0 && this.chance(0.85))) {
      const value = isClosed ? this.pick(values) : this.varied(this.pick(values), values);
      return { draw: () => value };
    }
    const samples = this.pick(this.candidates(parameter, earlier));
    const absent = samples.type.kind === "null" ? "NULL" : `CAST(NULL AS ${samples.sql})`;
    const present = () => (this.isFresh() ? this.fresh.of(samples.type) : this.pick(samples.values));
    return { samples, draw: () => (this.chance(0.07) ? absent : present()) };
  }

  private varied(sql: string, others?: readonly string[]): string {
    return this.isFresh() ? this.fresh.altered(sql, others) : sql;
  }

  private isFresh(): boolean {
    return this.options.fresh === true && this.chance(0.7);
  }

  /** Mostly the types that the parameter takes, or those that go with an earlier argument; sometimes any. */
  private candidates(parameter: NamedParameter, earlier: readonly Source[]): readonly Samples[] {
    const fitting = SAMPLES.filter(({ type }) => accepts(parameter.accepts, type));
    if (this.chance(0.03)) return [UNTYPED];
    if (fitting.length === 0 || this.chance(0.2)) return SAMPLES;
    if (parameter.accepts !== "any") return this.chance(0.1) ? [STRINGS] : fitting;
    const types = earlier.flatMap(({ samples }) => (samples ? [samples.type, ...childTypes(samples.type)] : []));
    const related = SAMPLES.filter(({ type }) => types.some((other) => sameType(type, other)));
    return related.length > 0 && this.chance(0.5) ? related : this.chance(0.3) ? COMMON_SAMPLES : SAMPLES;
  }

  private pick<T>(items: readonly T[]): T {
    return items[Math.floor(this.twister.random() * items.length)];
  }
}

/** The arguments of the function's own call in its example. */
function exampleArguments({ name, example }: FunctionDefinition): string[] | undefined {
  const start = /^\w/.test(name) ? example?.[0].search(new RegExp(`\\b${name}\\(`)) : undefined;
  if (!example || start === undefined || start < 0) return undefined;
  const args = [""];
  let depth = 0;
  for (const [token] of example[0].slice(start + name.length + 1).matchAll(/'(?:\\.|[^'\\])*'|./gs)) {
    depth += Number(token === "(") - Number(token === ")");
    if (depth < 0) break;
    if (token === "," && depth === 0) args.push("");
    else args[args.length - 1] += token;
  }
  const trimmed = args.map((arg) => arg.trim());
  return trimmed.some((arg) => arg === "" || /\sFROM\s/i.test(arg)) ? undefined : trimmed;
}
