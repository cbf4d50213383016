import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../test/support/files.js";
import { withinProcessorTime } from "../evaluator/processor-time.js";
import { loadLibrary } from "./load-library.js";

test("a library whose loading was stopped is loaded anew", () => {
  const folder = folderWith({
    "state.cjs": "exports.hangs = true;",
    "library.cjs": "while (require('./state.cjs').hangs); exports.answer = 42;",
  });
  const load = (name) => loadLibrary(`./${name}.cjs`, join(folder, "main.js"));
  const state = load("state");
  const stopped = () => withinProcessorTime(100, () => load("library"), false, Error.bind(null, "stopped"));
  expect(stopped).toThrow("stopped");
  state.hangs = false;
  expect(load("library").answer).toBe(42);
});
