import duckdb from "@duckdb/node-bindings";

/** An interrupt is lost if it comes between two calls, so it is repeated until the query ends. */
const INTERRUPT_INTERVAL_MS = 50;

/** Interrupts the connection's query until the returned function is called. */
function keepInterrupting(connection: duckdb.Connection, stopWorkers: () => void): () => void {
  stopWorkers();
  duckdb.interrupt(connection);
  const timer = setInterval(() => duckdb.interrupt(connection), INTERRUPT_INTERVAL_MS).unref();
  return () => clearInterval(timer);
}

/** Interrupts the connection's query if the signal comes before the returned function is called. */
export function interruptOn(signal: AbortSignal, connection: duckdb.Connection, stopWorkers: () => void): () => void {
  let stop = () => {};
  const interrupt = () => {
    stop = keepInterrupting(connection, stopWorkers);
  };
  signal.addEventListener("abort", interrupt);
  return () => {
    signal.removeEventListener("abort", interrupt);
    stop();
  };
}

/** The chunks of a streaming result. The engine works on the next while the caller has one. */
export async function* chunksOf(
  result: duckdb.Result,
  connection: duckdb.Connection,
  stopWorkers: () => void,
): AsyncGenerator<duckdb.DataChunk> {
  let next: Promise<duckdb.DataChunk | null> | undefined = duckdb.fetch_chunk(result);
  try {
    while (next) {
      const chunk: duckdb.DataChunk | null = await next;
      next = chunk && duckdb.data_chunk_get_size(chunk) > 0 ? duckdb.fetch_chunk(result) : undefined;
      // A failure waits for its turn, and must not count as unhandled meanwhile.
      next?.catch(() => {});
      if (!chunk || !next) break;
      yield chunk;
      // Its strings and lists would otherwise stay until the next garbage collection.
      duckdb.data_chunk_reset(chunk);
    }
  } finally {
    // The caller has left, and the chunk that it did not want might never come.
    if (next) await next.catch(() => {}).finally(keepInterrupting(connection, stopWorkers));
  }
}
