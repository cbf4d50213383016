import { expect, test } from "vitest";
import { wrapperParameters } from "../../scripts/sdk-functions/calling.js";
import { wrappedFunctions } from "../../scripts/sdk-functions/wrappers.js";
import { definitionOf } from "../../src/functions/registry.js";
import { program, python } from "../support/python.js";
import { run } from "../support/server.js";

/** Calls each function with as many strings as it takes, and tells of each whether it became a column or text. */
const PROBE = `
import json, sys
from pyspark.sql.connect import functions
from pyspark.sql.connect.expressions import ColumnReference

def roles(name, most):
    for count in range(most, 0, -1):
        try:
            args = getattr(functions, name)(*(f"{i}" for i in range(count)))._expr._args
        except Exception:
            continue
        return ["column" if isinstance(arg, ColumnReference) else "text" for arg in args[:count]]

print(json.dumps({name: roles(name, most) for name, most in json.load(sys.stdin).items()}))`;

/** PySpark takes only a number as the base of log. A column could never stand for a constant parameter. */
const DIFFERENT =
  /^(log|b?round|(try_)?to_(binary|number)|to_(var)?char|xpath.*|histogram_numeric|time_bucket|kll_sketch_get_(quantile|rank)_.*)$/;

test("a string names a column, or is text, wherever it does in PySpark", async () => {
  const functions = wrappedFunctions()
    .filter(([name]) => !DIFFERENT.test(name))
    .map(([name, sqlName]) => [name, wrapperParameters(name, definitionOf(sqlName)).map(({ role }) => role)]);
  const input = JSON.stringify(Object.fromEntries(functions.map(([name, roles]) => [name, roles.length])));
  const { stdout, stderr } = await run(python, ["-W", "ignore", ...program(PROBE)], { input });
  expect(stderr).toBe("");
  const theirs = JSON.parse(stdout);
  const shared = functions.filter(([name]) => theirs[name]);
  expect(shared.length).toBeGreaterThan(350);
  expect(shared.filter(([name, roles]) => theirs[name].some((role, i) => role !== roles[i]))).toEqual([]);
});
