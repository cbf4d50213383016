import { internalError } from "../errors/query-error.js";
import { turnsOf } from "../functions/argument-order.js";
import type { PackedImplementation, QueryClock } from "../functions/definition.js";
import { definitionOf } from "../functions/registry.js";
import type { AggregateCall, Call, Column, Expression, Subquery } from "../plan/expression.js";
import { children } from "../plan/traversal.js";
import type { Value } from "../types/value.js";
import { variesInSize } from "../types/value-size.js";
import { spend } from "../types/work.js";
import { implementationOf } from "./implementation.js";
import type { LineJob } from "./line-kernel.js";
import { spendOnArguments } from "./runaways.js";

/** One expression, compiled to a single loop over column vectors. */
export interface Kernel {
  readonly inputs: readonly Column[];
  /** Writes each result that is not NULL to `output`, which may be a typed array, and returns the NULL rows. */
  run(inputs: readonly ArrayLike<Value>[], length: number, output: { [row: number]: Value }): number[];
  /** To be tried first, by the engine. */
  readonly runPacked?: PackedImplementation;
  /** Set where it may run on a worker, which compiles it anew from this. */
  readonly job?: KernelJob;
}

export type KernelJob =
  | { readonly expression: Expression; readonly clock: QueryClock; readonly isPacked?: true }
  | { readonly lines: LineJob }
  | { readonly aggregate: AggregateCall; readonly arranges: boolean };

export interface KernelHost extends QueryClock {
  /** How to answer a subquery for one row, from the values of `args`. */
  subquery?(subquery: Subquery): { readonly args: readonly Expression[]; answer(args: Value[]): Value };
}

export function compileKernel(expression: Expression, host: KernelHost): Kernel {
  const writer = new KernelWriter(host);
  const body = writer.block(
    expression,
    (result) => `if (${result} === null) nulls.push(row); else output[row] = ${result};`,
  );
  const { constants, inputs } = writer;
  const source = `"use strict";
    ${constants.map((_, i) => `const k${i} = constants[${i}];`).join("\n")}
    return function run(inputs, length, output) {
      ${inputs.map((_, i) => `const input${i} = inputs[${i}];`).join("\n")}
      const nulls = [];
      for (let row = 0; row < length; row++) ${body}
      return nulls;
    };`;
  return { inputs, run: new Function("constants", source)(constants) };
}

export function runKernel(kernel: Kernel, inputs: readonly ArrayLike<Value>[], length: number): Value[] {
  const output = new Array<Value>(length).fill(null);
  kernel.run(inputs, length, output);
  return output;
}

function partsOf(expression: Expression): number {
  return children(expression).reduce((count, child) => count + partsOf(child), 1);
}

/** Longer argument lists go in an array, which V8 does not limit to 65,535 items. */
const MOST_DIRECT_ARGUMENTS = 1000;

/** Writes the statements of a kernel. Values reach them only through `constants`, so no user's text is ever code. */
class KernelWriter {
  readonly constants: unknown[] = [];
  readonly inputs: Column[] = [];
  private readonly columnCode = new Map<number, string>();
  private lines: string[] = [];
  private variables = 0;

  constructor(private readonly host: KernelHost) {}

  block(expression: Expression, finish: (result: string) => string): string {
    const enclosing = this.lines;
    this.lines = [];
    const ending = finish(this.value(expression));
    const code = `{\n${this.lines.join("\n")}\n${ending}\n}`;
    this.lines = enclosing;
    return code;
  }

  /** Adds the statements that compute an expression, and returns the code that then stands for its value. */
  private value(expression: Expression): string {
    switch (expression.kind) {
      case "literal":
        return this.constant(expression.value);
      case "column":
        return this.column(expression);
      case "call":
        return this.call(expression);
      case "lambda": {
        const names = expression.parameters.map(({ id }) => {
          const name = this.variable();
          this.columnCode.set(id, name);
          return name;
        });
        return this.closure(names, expression.body, `${this.constant(spend)}(${Math.ceil(partsOf(expression) / 4)});`);
      }
      case "subquery": {
        if (!this.host.subquery) throw internalError("A subquery reached the evaluator.");
        const { args, answer } = this.host.subquery(expression);
        return this.assign(`${this.constant(answer)}([${args.map((arg) => this.value(arg))}])`);
      }
      case "aggregate":
      case "window":
      case "external":
        throw internalError(`${expression.display} reached the evaluator, which computes a row at a time.`);
    }
  }

  private call(call: Call): string {
    const implementation = this.constant(implementationOf(call, this.host));
    // V8 shares what it learns between functions of equal text; the name keeps unlike kernels apart.
    const callee = `/* ${call.name.replace(/\W/g, (symbol) => String(symbol.charCodeAt(0)))} */ ${implementation}`;
    const invoke = (args: readonly string[]) =>
      args.length > MOST_DIRECT_ARGUMENTS ? `${callee}(...[${args}])` : `${callee}(${args})`;
    const definition = definitionOf(call.name, "scalar");
    const { takes = "present" } = definition;
    if (takes === "lazy") {
      return this.assign(
        invoke(call.args.map((arg) => (arg.kind === "lambda" ? this.value(arg) : this.closure([], arg)))),
      );
    }

    const result = this.variable();
    const stopIfNull = (code: string) => `if (${code} === null) break ${result};`;
    const args = new Array<string>(call.args.length);
    const lateStops: string[] = [];
    this.lines.push(`let ${result} = null;`, `${result}: {`);
    for (const { index, stops } of turnsOf(call, definition)) {
      args[index] = this.value(call.args[index]);
      if (call.args[index].kind === "lambda") continue;
      if (stops) this.lines.push(stopIfNull(args[index]));
      else if (takes === "present") lateStops.push(stopIfNull(args[index]));
    }
    this.lines.push(lateStops.join("\n"));
    const sized = args.filter((_, i) => call.args[i].kind !== "lambda" && variesInSize(call.args[i].type));
    if (sized.length > 0)
      this.lines.push(`${this.constant(spendOnArguments)}(${sized.slice(0, MOST_DIRECT_ARGUMENTS)});`);
    this.lines.push(`${result} = ${invoke(args)};`, "}");
    return result;
  }

  private closure(parameters: readonly string[], body: Expression, counting = ""): string {
    return `((${parameters}) => ${this.block(body, (result) => `${counting} return ${result};`)})`;
  }

  private column(column: Column): string {
    const code = this.columnCode.get(column.id) ?? `input${this.inputs.push(column) - 1}[row]`;
    this.columnCode.set(column.id, code);
    return this.assign(code);
  }

  private assign(code: string): string {
    const name = this.variable();
    this.lines.push(`const ${name} = ${code};`);
    return name;
  }

  private constant(value: unknown): string {
    return `k${this.constants.push(value) - 1}`;
  }

  private variable(): string {
    return `v${this.variables++}`;
  }
}
