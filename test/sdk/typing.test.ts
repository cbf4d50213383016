import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { run } from "../support/server.js";

test("the row types in typing/ and examples/ are inferred as they say", async () => {
  const project = fileURLToPath(new URL("typing", import.meta.url));
  const tsc = fileURLToPath(new URL("../../node_modules/typescript/bin/tsc", import.meta.url));
  expect(await run(process.execPath, [tsc, "--project", project])).toMatchObject({ stdout: "", status: 0 });
});
