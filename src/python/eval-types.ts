import { unsupported } from "../errors/query-error.js";
import type { PythonFunction } from "../plan/python-function.js";
import type { DataForm, Mode } from "./messages.js";

export interface Calling {
  readonly mode: Mode;
  readonly data: DataForm;
  /** Whether the function takes an iterator of batches. */
  readonly iterates: boolean;
}

/** By PySpark's number for each kind of function. */
const EVAL_TYPES: Readonly<Record<number, readonly [Mode, DataForm, iterates?: true] | undefined>> = {
  100: ["scalar", "pickle"],
  101: ["scalar", "values"],
  200: ["scalar", "pandas"],
  201: ["group", "pandas"],
  202: ["aggregate", "pandas"],
  204: ["scalar", "pandas", true],
  205: ["map", "pandas", true],
  206: ["group", "pandas"],
  207: ["map", "arrow", true],
  208: ["state", "pandas"],
  209: ["group", "arrow"],
  210: ["group", "arrow"],
  215: ["group", "arrow", true],
  216: ["group", "pandas", true],
  217: ["aggregate", "pandas", true],
  250: ["scalar", "arrow"],
  251: ["scalar", "arrow", true],
  252: ["aggregate", "arrow"],
  254: ["aggregate", "arrow", true],
  300: ["table", "pickle"],
  301: ["table", "values"],
  302: ["table", "arrow"],
};

/** How a function is called. `allowed` are the modes that make sense where it stands. */
export function callingOf({ name, evalType }: PythonFunction, ...allowed: Mode[]): Calling {
  const [mode, data, iterates = false] = EVAL_TYPES[evalType] ?? [];
  if (mode && data && allowed.includes(mode)) return { mode, data, iterates };
  throw unsupported(`the Python function ${name} (evaluation type ${evalType}) in this place`);
}
