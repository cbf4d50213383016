/** The Python to use where the server was given none. */
export function defaultInterpreter(): string {
  return process.env.PYSPARK_PYTHON || (process.platform === "win32" ? "python" : "python3");
}
