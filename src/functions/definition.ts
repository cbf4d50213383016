import type { QueryError } from "../errors/query-error.js";
import type { AggregateCall, Call, Expression, Folding, Invocation, SortKey } from "../plan/expression.js";
import type { CastMode } from "../plan/expression-node.js";
import type { PackedVector, Vector } from "../types/batch.js";
import type { Collation } from "../types/collation/collation.js";
import type { CollationSpec } from "../types/collation/names.js";
import type { DataType } from "../types/data-type.js";
import type { Settings } from "../types/settings.js";
import type { Value } from "../types/value.js";
import type { Parameters } from "./parameters.js";
import type { Sql } from "./sql.js";

export type FunctionDefinition = ScalarFunction | AggregateFunction | WindowFunction;

type Args = readonly Expression[];

/** Takes values as `Value` describes them. Each implementation declares the parameter types that its signature gives. */
export type Implementation = (...args: never[]) => Value;

/** An argument of a function that `takes` them lazily. */
export type Lazy<T = Value> = () => T | null;

/**
 * Takes whole columns in the engine's layout, and may overwrite them. It gives nothing for those that it leaves to the
 * implementation. Its result need hold only until any packed implementation runs again.
 */
export type PackedImplementation = (args: readonly PackedVector[], length: number) => Vector | undefined;

/** The routines that simd/index.ts exports. */
export type SimdRoutine =
  "sin" | "cos" | "tan" | "atan2" | "hypot" | "radians" | "degrees" | "plus" | "minus" | "times";

/**
 * The values of one argument in the runs that Spark aggregates apart, one for each partition. It merges their states
 * into an empty one, so the first run is empty. A window frame is not merged, and is a single run.
 */
export type Partials<T = number> = readonly (readonly T[])[];

/** The same, where the values may stand in typed arrays. */
export type DoubleRuns = readonly ArrayLike<number>[];

/** Is given the rows of all groups. What it returns puts the numbers of one group's rows into `order`, from `at` on. */
export type Arrangement = (
  fields: readonly PackedVector[],
  count: number,
) => (start: number, end: number, order: Int32Array, at: number) => void;

/** An aggregate of the rows so far. `add` gets a row's arguments, as the function `takes` them. */
export interface Accumulator {
  add(...args: never[]): void;
  result(): Value;
}

/** How a call is checked, typed and named. The binder uses the members in the order they stand here. */
export interface Signature {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly doc: string;
  /** A SQL expression or query, and its first value as `show` prints it. A test runs it. */
  readonly example?: readonly [sql: string, result: string];
  /** `protocol`: clients send it, but SHOW FUNCTIONS omits it. `private`: only our own code calls it. */
  readonly visibility?: "protocol" | "private";
  /** Hands the call to another function, whose name the result then shows. Sees the arguments as written. */
  readonly redirect?: (args: Args, binder: Binder) => Expression | undefined;
  /** Throws the errors that Spark finds in the arguments as written, before it looks at their types. */
  readonly precheck?: (args: Args, binder: CallBinder) => void;
  readonly params: Parameters;
  /** Whether SQL may pass the parameters by name, as in `mask(str => s)`. */
  readonly namedArguments?: boolean;
  /** Casts and checks that `params` cannot state, such as finding a common type. */
  readonly coerce?: (args: Args, binder: CallBinder) => Args;
  /** What it does with collated strings, if it does more than pass them on or ignore their collation. */
  readonly collation?: CollationUse;
  readonly returns: DataType | ((args: Args, binder: CallBinder) => DataType);
  /** By default a scalar result is nullable when an argument is, and any other result always. */
  readonly nullable?: boolean | ((args: Args, binder: CallBinder) => boolean);
  /** The name in generated column names, or the whole text. By default the name it was called by, in lower case. */
  readonly display?: string | ((args: readonly string[], binder: CallBinder, bound: Args) => string);
}

/** A function is bound and run as for plain strings, but for what this says. The presets are in `collation/uses.ts`. */
export interface CollationUse {
  /** Whether the arguments are first brought to one collation. For `pairs`, keys get one and values another. */
  readonly unifies?: "all" | "pairs";
  /** Set where the strings of the result take the collation of the first argument that holds any. */
  readonly inherits?: true;
  /** The collations that it takes in each place, if not all. */
  readonly accepts?: (collation: CollationSpec, index: number) => boolean;
  /**
   * Set where the implementation compares values by their type, which the lowering does not. For `keys` the result
   * depends on nothing else, so the optimizer may put collation keys in the arguments' place.
   */
  readonly compares?: "values" | "keys";
  /** Arguments on which the function of plain strings gives the collated result. */
  readonly adapt?: (args: Args, binder: CallBinder) => Args;
  /** The implementation under a collation, in place of the usual one and of the lowering. */
  readonly evaluate?: (collation: Collation, call: Call) => Implementation;
}

export interface ScalarFunction extends Signature {
  readonly kind: "scalar";
  /**
   * What the implementation gets. `present` (the default): values that are never NULL, since NULL in gives NULL out.
   * `nullable`: NULLs too. `lazy`: a function for each argument, so that it decides which are computed.
   * A lambda is always passed as a function of its parameters.
   */
  readonly takes?: "present" | "nullable" | "lazy";
  /** How Spark computes the arguments, where that is not from the left, stopping at a NULL only if `present`. */
  readonly order?: (call: Call) => ArgumentOrder;
  /** Whether some values of the arguments make the call fail; true by default. Rules ask through `mayFail`. */
  readonly canFail?: boolean | ((call: Call) => boolean);
  /** Set where the second argument is a divisor, so that a zero fails in ANSI mode. */
  readonly divides?: true;
  /** For the operators whose decimal results can be exact, which the engine may compute in fewer digits. */
  readonly arithmetic?: "+" | "-" | "*";
  /** For the comparisons that order two values, on which the engine can join a row to its nearest. */
  readonly inequality?: Inequality;
  /** Where a constant NULL lets Spark's optimizer drop the call with its errors. By default anywhere, if `present`. */
  readonly foldsNullAt?: readonly number[];
  /** For AND and OR: the value of either side that is the result, whatever the other side is. */
  readonly decidedBy?: boolean;
  /** For IS NULL and its opposite: the result where the argument cannot be NULL. */
  readonly ifNeverNull?: boolean;
  /** Set where a constant argument may fail only when a row reaches it. `branches` are conditions, each with its result. */
  readonly conditional?: "values" | "branches";
  /** Whether the order of the elements of its first argument, an array, has no bearing on the result. */
  readonly ignoresOrder?: (call: Call) => boolean;
  /** Set for `input_file_name` and its kin, which stand for the scan's column of the same name. */
  readonly fileOrigin?: true;
  /** Set where Spark's analyzer does not accept a call on constants as a constant. */
  readonly folds?: Folding;
  /** Throws the errors that Spark finds in literal arguments while it generates code, before any row is read. */
  readonly checkLiterals?: (call: Call) => void;
  /** False for `rand` and its kin, which are never folded, repeated or reordered. */
  readonly deterministic?: false;
  /** Set for a random function, whose call gets a `seed` at analysis. */
  readonly seeded?: true;
  /** Set where the result depends on the row's partition. `compile` then runs once for each, and is told which. */
  readonly perPartition?: true;
  /** Set where a small input can take very long, as with a regular expression, so that the server watches the time. */
  readonly unbounded?: true;
  /** Set where calls share what they learn during a query, so that none may move to another thread. */
  readonly sharesState?: true;
  /** A generator returns an array of structs, which become rows and columns. `outer` keeps rows that give none. */
  readonly generator?: "inner" | "outer";
  /** Set for a generator that may stand only in a FROM clause. */
  readonly tableOnly?: true;
  /** What the function means. Give this, `compile` or `rewrite`. */
  readonly evaluate?: Implementation;
  /** The same bits, faster, where the arguments and the result are doubles. Such a call never fails or gives NULL. */
  readonly simd?: SimdRoutine;
  /** The same results with no JavaScript value for each row, for the types that it gives an implementation for. */
  readonly compilePacked?: (call: Call) => PackedImplementation | undefined;
  /** Set where that implementation gets only the first argument, since it is made only if the others are literals. */
  readonly packsFirstOnly?: true;
  /** Set where it takes longer than handing its columns to a worker does. */
  readonly packsSlowly?: true;
  /**
   * For a call that cannot fail and has a literal after its first argument: a function that takes the literals of
   * several such calls, and gives a struct of their results for less than they cost apart.
   */
  readonly batchedAs?: (call: Call) => string | undefined;
  /** Makes the implementation once per query, from the types, the settings and any arguments that are literals. */
  readonly compile?: (call: Call, query: QueryClock, partition: number) => Implementation;
  /** Defines the function by others. The result keeps this function's display name, and takes no other member. */
  readonly rewrite?: (args: Args, binder: CallBinder) => Expression | undefined;
  /** The call to run in this one's place where Spark interprets it, if its compiled code gives something else. */
  readonly interpreted?: (call: Call) => Call | undefined;
  /** Engine SQL with the same value and engine type, NULLs and errors included; undefined where there is none. */
  readonly lower?: (args: readonly Sql[], call: Call, native: ScalarLowering) => Sql | undefined;
  /** As `lower`, for a function with lambdas. It is used where they are all native, and gets only the first argument. */
  readonly lowerLambdas?: (collection: Sql, call: Call, native: LambdaLowering) => Sql | undefined;
}

export type Inequality = "<" | "<=" | ">" | ">=";

export interface ArgumentOrder {
  /** The places that are computed before the others. */
  readonly first?: readonly number[];
  /** The places at which a NULL is the result at once. */
  readonly stopsAt?: readonly number[];
}

export interface AggregateFunction extends Signature {
  readonly kind: "aggregate";
  /** `present` (the default) leaves out rows with a NULL argument. */
  readonly takes?: "present" | "nullable";
  /** Whether the order of rows changes the result, as for `first`. */
  readonly ordered?: boolean;
  /** Set where the result is an array of the values, on which the order of rows has no other bearing. */
  readonly collects?: true;
  /** Set where the result is the number of rows in which no argument is NULL. */
  readonly countsRows?: true;
  /** Whether a row like an earlier one changes nothing, so that the engine need gather only the distinct ones. */
  readonly ignoresRepeats?: boolean;
  /** Set where the result depends only on the total and the count, so that a decimal argument may be held in fewer digits. */
  readonly sumsArgument?: true;
  /** Set where strings are only picked, compared or joined, which gives the same result on their byte forms. */
  readonly treatsStringsAsBytes?: true;
  /** Set where no input gives no row, even without grouping keys, as for a Python aggregate function. */
  readonly skipsEmptyInput?: true;
  /** Set where the way rows are split shows in the result. The implementation then gets `Partials` for each argument. */
  readonly inPartials?: true;
  /** Folds IGNORE NULLS or WITHIN GROUP into the arguments. A function without it refuses those clauses. */
  readonly clauses?: ClauseHandlers;
  /** What the function means: gets an array for each argument, after FILTER, DISTINCT and WITHIN GROUP. */
  readonly reduce: (call: AggregateCall) => Implementation;
  /** The same from doubles, with no value made for each row. It gets runs of each argument that is not a literal. */
  readonly reduceDoubles?: (call: AggregateCall) => ((...args: DoubleRuns[]) => Value) | undefined;
  /** Where the result lists the distinct values that are not NULL: their order, found from their bytes. */
  readonly arrangeDistinct?: (call: AggregateCall) => Arrangement | undefined;
  /** Starts a window's running frame, so that each row costs one step and not a pass over all before it. */
  readonly accumulate?: (call: AggregateCall) => (() => Accumulator) | undefined;
  /** Lets a streaming aggregation keep a summary of each group in place of its rows. */
  readonly summary?: (call: AggregateCall) => Summary | undefined;
  readonly lower?: (args: readonly Sql[], call: AggregateCall, native: AggregateLowering) => Sql | undefined;
}

/** All that an aggregate needs to know of some rows. Checkpoints store it, so its form must stay as it is. */
export interface Summary {
  readonly type: DataType;
  /** Gets an array for each argument, from the rows in which none is NULL. */
  readonly of: Implementation;
  /** Gets an array of summaries, those of earlier rows first. */
  readonly merge: Implementation;
  readonly result: Implementation;
}

export interface WindowFunction extends Signature {
  readonly kind: "window";
  /** `running`: only the default ROWS frame up to the current row. `none`: no frame. `any`: it reads the frame. */
  readonly frame: "running" | "none" | "any";
  /** Set where rows that tie in the window's order get the same result, as for `rank`. */
  readonly sameForPeers?: true;
  readonly clauses?: ClauseHandlers;
  readonly compile: (call: Call) => (partition: WindowPartition, row: number) => Value;
  /** Set where each result builds on the one before, which SQL cannot say. It then runs outside the engine. */
  readonly sequential?: (call: Call) => (values: readonly Value[]) => readonly Value[];
  /** `native.aggregate` adds the OVER clause. */
  readonly lower: (args: readonly Sql[], call: Call, native: AggregateLowering) => Sql;
}

/** Each runs before `params` is applied, on the arguments as written. */
export interface ClauseHandlers {
  readonly ignoreNulls?: (args: Args, ignore: boolean) => Args;
  /** Runs for every call, with no keys when the clause is absent. The keys it returns sort the rows. */
  readonly withinGroup?: (
    args: Args,
    keys: readonly SortKey[],
    binder: CallBinder,
  ) => { args: Args; keys: readonly SortKey[] };
}

/** The sorted rows of one window partition. Ranges exclude their end. */
export interface WindowPartition {
  readonly size: number;
  readonly args: readonly (readonly Value[])[];
  /** The rows that tie with this one, and how many sets of ties come before them. */
  peers(row: number): { readonly start: number; readonly end: number; readonly index: number };
  frame(row: number): { readonly start: number; readonly end: number };
}

export interface QueryClock {
  /** When the query started, in microseconds since 1970. */
  readonly now: bigint;
}

/** What building an expression may use. */
export interface Binder {
  readonly settings: Settings;
  readonly session: {
    readonly catalog: string;
    readonly database: string;
    readonly user: string;
    /** Where unqualified names are looked for, in order. */
    readonly path: readonly (readonly string[])[];
  };
  /** Binds a call of any built-in function, private ones too. */
  call(name: string, ...args: Args): Expression;
  /** An implicit cast: unchecked, and invisible in column names. */
  cast(expression: Expression, type: DataType, mode?: CastMode): Expression;
  /** Whether Spark accepts the expression where it asks for a constant. A few places accept those that fold later. */
  isConstant(expression: Expression, ...accepted: readonly Folding[]): boolean;
  /** The value of a constant expression. */
  constant(expression: Expression): Value;
}

/** The binder while it binds one call. */
export interface CallBinder extends Binder {
  /** The name or alias that the user wrote, in lower case. */
  readonly calledAs: string;
  readonly distinct: boolean;
  /** True for IGNORE NULLS, and false for RESPECT NULLS. */
  readonly ignoreNulls?: boolean;
  readonly withinGroup: readonly SortKey[];
  /** A DATATYPE_MISMATCH error about this call. */
  mismatch(subCondition: string, detail: string, parameters?: Record<string, string>): QueryError;
  /** The DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE error for an argument. */
  unexpectedType(index: number, requiredType: string): QueryError;
}

export interface Lowering {
  literal(value: Value, type: DataType): Sql;
  type(type: DataType): Sql;
  /** Fails the query when a row reaches it. */
  raise(error: QueryError): Sql;
  /** Runs the implementation of a scalar function on engine values. */
  evaluate(name: string, operands: readonly { sql: Sql; type: DataType }[], type: DataType): Sql;
}

export interface ScalarLowering extends Lowering {
  /** This very call, run by the evaluator: the ELSE branch of a lowering that holds only for some values. */
  fallback(): Sql;
}

export interface LambdaLowering extends Lowering {
  /** The body of a lambda, with SQL of the right engine type in the place of each parameter. */
  apply(lambda: Expression, ...args: readonly Sql[]): Sql;
  /** A name for a parameter of one of the engine's lambdas. */
  newParameter(): Sql;
}

interface AggregateOptions {
  readonly where?: Sql;
  readonly ignoreNulls?: boolean;
  readonly anyOrder?: boolean;
  /** For `list` and `string_agg`: the type of the values, with which a kernel can put them in order. */
  readonly elementType?: DataType;
}

export interface AggregateLowering extends Lowering {
  /** Calls an engine aggregate with this call's DISTINCT, FILTER and OVER, and its order unless `anyOrder` will do. */
  aggregate(name: Sql, args: readonly Sql[], options?: AggregateOptions): Sql;
  /** BIGINTs that together count up from row to row. There are none after a sort, with DISTINCT or in a window. */
  positions?(): readonly Sql[] | undefined;
  /** Set where the input is known to be so small that gathering each group for the implementation costs nothing. */
  readonly hasFewRows?: boolean;
  /** Set where a kernel can be handed all the rows, which `reduceDoubles` then reduces faster than SQL on lists would. */
  readonly mayGather?: boolean;
  /** Runs the query again when a group reaches it. That run gets undefined here, and must not speculate on the `reason`. */
  fallBack?(reason: string): Sql | undefined;
}

export function scalar(definition: Omit<ScalarFunction, "kind">): ScalarFunction {
  return { kind: "scalar", ...definition };
}

export function aggregate(definition: Omit<AggregateFunction, "kind">): AggregateFunction {
  return { kind: "aggregate", ...definition };
}

export function windowFunction(definition: Omit<WindowFunction, "kind">): WindowFunction {
  return { kind: "window", ...definition };
}

/** The value of an argument that is a literal; undefined for any other, or for one that is absent. */
export function literalArgument(call: Pick<Invocation, "args">, index: number): Value | undefined {
  const argument = call.args.at(index);
  return argument?.kind === "literal" ? argument.value : undefined;
}

/** A `checkLiterals` that prepares one argument, if that is a literal string. */
export function literalCheck(index: number, prepare: (text: string, call: Call) => unknown): (call: Call) => void {
  return (call) => {
    const text = literalArgument(call, index);
    if (typeof text === "string") prepare(text, call);
  };
}
