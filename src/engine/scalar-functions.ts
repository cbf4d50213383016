import duckdb from "@duckdb/node-bindings";
import type { DataType } from "../types/data-type.js";
import { engineType, engineTypeSql, logicalType } from "./engine-types.js";

/** Fills `output` from a chunk of arguments that has some rows. It gives false to fail the query. */
export type Callback = (chunk: duckdb.DataChunk, output: duckdb.Vector, length: number) => boolean;

/** Functions of ours that DuckDB can call, with any arguments. One can never be dropped, so each is made once. */
export class ScalarFunctions {
  private readonly names = new Map<string, string>();

  constructor(private readonly connection: duckdb.Connection) {}

  /** The name of the function with this `purpose`, result and volatility. Only its first `callback` counts. */
  named(purpose: string, type: DataType, volatile: boolean, callback: Callback): string {
    const signature = `${purpose} ${engineTypeSql(type).render()} ${volatile}`;
    const known = this.names.get(signature);
    if (known) return known;
    const name = `${purpose}${this.names.size}`;
    const definition = duckdb.create_scalar_function();
    duckdb.scalar_function_set_name(definition, name);
    duckdb.scalar_function_set_varargs(definition, duckdb.create_logical_type(duckdb.Type.ANY));
    duckdb.scalar_function_set_return_type(definition, logicalType(engineType(type)));
    duckdb.scalar_function_set_special_handling(definition);
    if (volatile) duckdb.scalar_function_set_volatile(definition);
    duckdb.scalar_function_set_function(definition, (info, chunk, output) => {
      const length = duckdb.data_chunk_get_size(chunk);
      if (length > 0 && !callback(chunk, output, length)) duckdb.scalar_function_set_error(info, "A kernel failed.");
    });
    duckdb.register_scalar_function(this.connection, definition);
    duckdb.destroy_scalar_function_sync(definition);
    this.names.set(signature, name);
    return name;
  }
}

/** An argument that is an INTEGER, in the first row. */
export function integerArgument(chunk: duckdb.DataChunk, index: number): number {
  const bytes = duckdb.vector_get_data(duckdb.data_chunk_get_vector(chunk, index), 4);
  return bytes[0] | (bytes[1] << 8) | (bytes[2] << 16) | (bytes[3] << 24);
}
