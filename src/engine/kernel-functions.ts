import duckdb from "@duckdb/node-bindings";
import { type Kernel, runKernel } from "../evaluator/kernel.js";
import { fixedWidthArray, indexable, type PackedVector, type Vector } from "../types/batch.js";
import { decoded, decodingCost } from "../types/copied-vectors.js";
import { type DataType, INTEGER } from "../types/data-type.js";
import { validityWithout } from "../types/packed-values.js";
import { engineType, engineTypeSql, logicalType } from "./engine-types.js";
import { copyVector } from "./vector-reader.js";
import { writeVector } from "./vector-writer.js";

interface Installed {
  readonly kernel: Kernel;
  readonly type: DataType;
  readonly onError: (error: unknown) => void;
}

/**
 * Lets DuckDB call kernels. A registered function can never be dropped, so there is one for each result type,
 * and its first argument says which kernel to run.
 */
export class KernelFunctions {
  private readonly names = new Map<string, string>();
  private readonly installed = new Map<number, Installed>();
  private readonly scratch = new ArrayBuffer(duckdb.vector_size() * 8);
  private lastId = 0;

  constructor(private readonly connection: duckdb.Connection) {}

  /** Gives the function to call and the id to pass it first. */
  install(entry: Installed, volatile: boolean): { name: string; id: number } {
    this.lastId = (this.lastId % 2 ** 30) + 1;
    this.installed.set(this.lastId, entry);
    return { name: this.functionFor(entry.type, volatile), id: this.lastId };
  }

  uninstall(id: number): void {
    this.installed.delete(id);
  }

  /**
   * A function that does nothing. Node serves up to 1,000 waiting calls of one function before any other event, so
   * threads that keep calling a slow kernel would shut out all clients. Calling this in between lets them in.
   */
  get turnstile(): string {
    return this.registered("turnstile", INTEGER, false, () => true);
  }

  private functionFor(type: DataType, volatile: boolean): string {
    return this.registered(`${engineTypeSql(type).render()} ${volatile}`, type, volatile, (chunk, output) =>
      this.run(chunk, output),
    );
  }

  private registered(signature: string, type: DataType, volatile: boolean, run: KernelFunctions["run"]): string {
    const known = this.names.get(signature);
    if (known) return known;
    const name = `kernel${this.names.size}`;
    const definition = duckdb.create_scalar_function();
    duckdb.scalar_function_set_name(definition, name);
    duckdb.scalar_function_set_varargs(definition, duckdb.create_logical_type(duckdb.Type.ANY));
    duckdb.scalar_function_set_return_type(definition, logicalType(engineType(type)));
    duckdb.scalar_function_set_special_handling(definition);
    if (volatile) duckdb.scalar_function_set_volatile(definition);
    duckdb.scalar_function_set_function(definition, (info, chunk, output) => {
      if (!run(chunk, output)) duckdb.scalar_function_set_error(info, "A kernel failed.");
    });
    duckdb.register_scalar_function(this.connection, definition);
    duckdb.destroy_scalar_function_sync(definition);
    this.names.set(signature, name);
    return name;
  }

  private run(chunk: duckdb.DataChunk, output: duckdb.Vector): boolean {
    const length = duckdb.data_chunk_get_size(chunk);
    if (length === 0) return true;
    const idBytes = duckdb.vector_get_data(duckdb.data_chunk_get_vector(chunk, 0), 4);
    const entry = this.installed.get(idBytes[0] | (idBytes[1] << 8) | (idBytes[2] << 16) | (idBytes[3] << 24));
    if (!entry) return false;
    const { kernel, type } = entry;
    try {
      const copies = kernel.inputs.map((input, i) =>
        copyVector(duckdb.data_chunk_get_vector(chunk, i + 1), input.type, length),
      );
      writeVector(output, type, kernel.runPacked?.(copies, length) ?? this.byRows(entry, copies, length), length);
      return true;
    } catch (error) {
      entry.onError(error);
      return false;
    }
  }

  private byRows({ kernel, type }: Installed, copies: readonly PackedVector[], length: number): Vector {
    kernel.admit?.(copies.reduce((cost, copy) => cost + decodingCost(copy, length), 0));
    const inputs = kernel.inputs.map(({ type }, i) => indexable(decoded(copies[i], type, length), type, length));
    const FixedWidth = fixedWidthArray(type);
    if (!FixedWidth) return runKernel(kernel, inputs, length);
    const results = new FixedWidth(this.scratch, 0, length);
    const validity = validityWithout(kernel.run(inputs, length, results), length);
    return { validity, data: new Uint8Array(this.scratch, 0, results.byteLength) };
  }
}
