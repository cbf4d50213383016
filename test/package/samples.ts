import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./project.js";

const BLOCK = /^```(?:ts|typescript)\n([\s\S]*?)^```\n(?:\s*```text\n([\s\S]*?)^```)?/gm;
const PRELUDE = `import { functions as F, SparkSession } from "emberline";
await using spark = await SparkSession.local();\n`;

function filesIn(folder, extension) {
  const names = readdirSync(join(root, folder), { recursive: folder !== "." });
  return names.filter((name) => name.endsWith(extension)).map((name) => join(folder, name));
}

const read = (path) => readFileSync(join(root, path), "utf8");
const withoutLayout = (code) => code.replace(/\s+/g, "");

/** The names of the SDK's methods that are private or internal. */
export function hiddenMethods() {
  const sources = filesIn("src/client", ".ts").map(read).join("");
  return [...sources.matchAll(/(?:private|protected|@internal\s+\*\/)\s+(?:async |get )?\*?(\w+)[(<]/g)].map(
    ([, name]) => name,
  );
}

/**
 * The TypeScript blocks of the manual, as programs. One that does not import `SparkSession` gets `spark` and `F`, and a
 * text block right after one is what it must print. Quotations from src/ are compiled and tested where they stand.
 */
export function docSamples() {
  const sources = withoutLayout(filesIn("src", ".ts").map(read).join(""));
  return [...filesIn(".", ".md"), ...filesIn("docs", ".md")].flatMap((page) =>
    [...read(page).matchAll(BLOCK)]
      .filter(([, code]) => !sources.includes(withoutLayout(code)))
      .map(([, code, output], i) => ({
        name: `${page.replace(/\W/g, "-")}-${i + 1}`,
        code: /^import .*\bSparkSession\b/m.test(code) ? code : PRELUDE + code,
        output,
      })),
  );
}
