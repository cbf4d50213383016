import { fileURLToPath } from "node:url";
import { pythonIn } from "../../scripts/python-tools.mjs";

/** The interpreter of the environment that `npm test` creates, with PySpark's client installed. */
export const python = pythonIn(fileURLToPath(new URL("../../.venv", import.meta.url)));

/** The arguments that run code. PySpark takes a program with no file for its own doctests, and then needs all of Spark. */
export const program = (code: string) => ["-c", `__file__ = "program"\n${code}`];
