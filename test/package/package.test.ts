import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { certificateIn } from "../support/certificate.js";
import { serve } from "../support/server.js";
import { newProject, root, runIn, snapshot } from "./project.js";
import { docSamples } from "./samples.js";

const folder = mkdtempSync(join(tmpdir(), "emberline-package-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** Uses the command, the engine, a kernel, a lazily loaded library and the SDK, each from the installed files. */
async function expectToWork(project) {
  const query = "SELECT sum(hypot(3, id - id + 4)) AS d, xpath_int('<a>7</a>', 'a') AS x FROM range(1000000)";
  const csv = await runIn(project, "npx", ["--no", "--", "emberline", "sql", "--format", "csv", query]);
  expect(csv).toBe("d,x\n5000000.0,7\n");
  const program = `import { SparkSession } from "emberline";
    console.log(JSON.stringify(await (await SparkSession.local()).sql(${JSON.stringify(query)}).collect()));`;
  expect(await runIn(project, "node", ["--input-type=module", "--eval", program])).toBe('[{"d":5000000,"x":7}]\n');
  expect(readFileSync(join(project, "node_modules/emberline/dist/types/src/index.d.ts"), "utf8")).toContain(
    "SparkSession",
  );
}

test("installed from a git URL, it builds itself and works", async () => {
  const repository = await snapshot(join(folder, "repository"));
  await expectToWork(await newProject(join(folder, "from-git"), `git+${pathToFileURL(repository)}`));
});

describe("installed from the packed tarball", () => {
  const project = join(folder, "from-tarball");
  const samples = docSamples();
  let tarball: string;
  let servers: Awaited<ReturnType<typeof serve>>[] = [];

  beforeAll(async () => {
    const printed = await runIn(root, "npm", ["pack", "--silent", "--pack-destination", folder]);
    tarball = join(folder, printed.trim().split("\n").at(-1));
    // The oldest compiler that the manual promises. This checkout has the newest.
    await newProject(project, tarball, "typescript@5.4", "@types/node@20", "jest@30");
    const { cert, key } = certificateIn(folder);
    cpSync(cert, join(project, "ca.pem"));
    servers = [await serve(), await serve(["--tls-cert", cert, "--tls-key", key], { EMBERLINE_TOKEN: "s3cret" })];

    cpSync(join(root, "test/sdk/typing"), join(project, "typing"), { recursive: true });
    cpSync(join(root, "examples/routes.ts"), join(project, "routes.ts"));
    mkdirSync(join(project, "samples"));
    for (const { name, code } of samples) {
      // Whatever server a sample names, it gets one of ours.
      const { port } = servers[Number(/\btls\b/.test(code))];
      writeFileSync(
        join(project, "samples", `${name}.ts`),
        code.replaceAll(/sc:\/\/[^/"'`\s]+/g, `sc://localhost:${port}`),
      );
    }
    await runIn(project, "npx", ["--no", "--", "tsc"]);
  });
  afterAll(() => Promise.all(servers.map((server) => server.stop())));

  test("it works", () => expectToWork(project));

  test("publint and Are the Types Wrong find nothing", async () => {
    expect(await runIn(root, "npx", ["publint", "--strict", tarball])).toContain("All good");
    const report = await runIn(root, "npx", ["attw", "--profile", "node16", "--no-definitely-typed", tarball]);
    expect(report).toMatch(/node16 \(from ESM\).*🟢/);
    expect(report).toMatch(/node16 \(from CJS\).*🟢/);
  });

  test("the newest compiler takes the type tests and the samples too", async () => {
    expect(await runIn(root, "npx", ["tsc", "--noEmit", "--project", project])).toBe("");
  });

  /** Bundles a program, and runs it. One that leaves nothing external runs where there is no package to fall back on. */
  async function runBundled(name, format, program, options = {}) {
    const outfile = join(options.external ? project : folder, "bundles", `${name}.${format === "esm" ? "mjs" : "cjs"}`);
    const stdin = { contents: program, resolveDir: project };
    const { warnings } = await build({ stdin, outfile, format, bundle: true, platform: "node", ...options });
    expect(warnings).toEqual([]);
    return runIn(folder, "node", [outfile], { SPARK_REMOTE: servers[0].url });
  }

  test.each(["esm", "cjs"])("emberline/connect bundles as %s, and has no engine", async (format) => {
    const program = `import { SparkSession } from "emberline/connect";
      SparkSession.connect().then(async (spark) => {
        console.log(await spark.range(3).count());
        await SparkSession.local().catch((error) => console.log(error.condition));
      });`;
    expect(await runBundled("connect", format, program)).toBe("3\nCLIENT.NO_ENGINE\n");
  });

  test.each(["esm", "cjs"])("a local session that is bundled as %s says what to mark as external", async (format) => {
    const program = `import { SparkSession } from "emberline";
      SparkSession.local().catch((error) => console.log(error.message));`;
    expect(await runBundled("local", format, program, { external: ["@duckdb/*"] })).toContain("--external:emberline");
  });

  test("it works under Jest's defaults", async () => {
    const jestProject = join(project, "with-jest");
    mkdirSync(jestProject);
    writeFileSync(join(jestProject, "package.json"), "{}");
    cpSync(join(root, "test/package/under-jest.cjs"), join(jestProject, "sdk.test.js"));
    const printed = await runIn(jestProject, "node", ["../node_modules/jest/bin/jest.js", "--json"], {
      SPARK_REMOTE: servers[0].url,
    });
    expect(JSON.parse(printed)).toMatchObject({ numPassedTests: 3, numFailedTests: 0 });
  });

  /** What an editor knows of a file that ends with these steps. */
  function editing(steps) {
    const ts = createRequire(join(project, "package.json"))("typescript");
    const file = join(project, "editing.ts");
    const text = `import type { SparkSession } from "emberline";
      declare const spark: SparkSession;
      spark.createDataFrame([{ dx: 3, dy: 4 }]).withColumnRenamed("dy", "north")${steps}`;
    const service = ts.createLanguageService({
      ...ts.sys,
      useCaseSensitiveFileNames: () => true,
      getCompilationSettings: () => ({ strict: true, target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.NodeNext }),
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      getScriptFileNames: () => [file],
      getScriptVersion: () => "1",
      getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(path === file ? text : ts.sys.readFile(path)),
    });
    return { service, file, end: text.length };
  }

  test("an editor completes column names", () => {
    const { service, file, end } = editing('.select("");');
    const { entries } = service.getCompletionsAtPosition(file, end - 3, {});
    expect(entries.map(({ name }) => name).sort()).toEqual(["*", "dx", "north"]);
  });

  test("a misspelt column gives one short line, however the rows were made", () => {
    const { service, file } = editing('.groupBy("north").count().drop("north").select("cont");');
    expect(service.getSemanticDiagnostics(file).map(({ messageText }) => messageText)).toEqual([
      `Argument of type '"cont"' is not assignable to parameter of type 'ColumnOrName<{ count: bigint; }>'.`,
    ]);
  });

  test.each(samples)("the sample $name runs", async ({ name, output }) => {
    const env = { SPARK_REMOTE: servers[0].url, SPARK_TOKEN: "s3cret" };
    const printed = await runIn(project, "node", [`samples/${name}.js`], env);
    if (output !== undefined) expect(printed.trimEnd()).toBe(output.trimEnd());
  });

  test("the manual has samples", () => {
    expect(samples.filter(({ output }) => output !== undefined).length).toBeGreaterThan(5);
  });

  test("the SDK's suite passes", async () => {
    const EMBERLINE_SDK = join(project, "node_modules/emberline/dist/index.js");
    const files = ["local", "served", "connection", "process", "udf"].map((name) => `test/sdk/${name}.test.ts`);
    expect(await runIn(root, "npx", ["vitest", "run", ...files], { EMBERLINE_SDK, NO_COLOR: "1" })).toContain(
      "5 passed (5)",
    );
  });
});
