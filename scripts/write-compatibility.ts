// Fills the generated parts of docs/compatibility.md from the recorded scores and the list of refused functions.
import { readFileSync, writeFileSync } from "node:fs";
import { REFUSED_FUNCTIONS } from "../src/functions/refused.js";

type Verdicts = Partial<Record<"pass" | "misnamed" | "wrong" | "failed", number>>;
type Scores = Record<string, Verdicts>;

const PAGE = new URL("../docs/compatibility.md", import.meta.url);

/** A golden file belongs to the first area that matches its name. */
const GOLDEN_AREAS = {
  "JVM code and scripts, which are refused": /reflect|^transform/,
  "Collations and shapes": /^st-|collation/,
  Sketches: /sketch|^hll|^kll/,
  "Casts and coercion": /cast|coercion|decimalArithmetic/i,
  "Dates, times and intervals": /date|time|interval|^extract$/,
  Subqueries: /^subquery/,
  "Windows and aggregates": /window|agg|group|count|regression|max-min|qualify|pivot/,
  "Statements, views and variables": /show|describe|view|variable|udf|path|identifier|immediate|insert|command|varchar/,
  "Functions and operators":
    /avro|function|array|map|math|like|binary|string|text|int\d|float|boolean|struct|vector|floor/,
  "Other queries": /./,
};

const PARITY_AREAS = {
  Streaming: /streaming/,
  "Python table functions": /udtf/,
  "Other Python functions": /udf|_map$/,
  "Catalog, reading and writing": /catalog|datasource|readwriter/,
  "Types and conversions": /type|creation|collection|serde|arrow/,
  "DataFrames, columns and SQL": /./,
};

function scoresOf(server: string, suite: string): Scores {
  return JSON.parse(
    readFileSync(new URL(`../conformance/upstream/scores/${server}-${suite}.json`, import.meta.url), "utf8"),
  );
}

const areaIn = (areas: Record<string, RegExp>) => (group: string) =>
  Object.entries(areas).find(([, pattern]) => pattern.test(group))?.[0] ?? group;

function count(scores: Scores, groups: readonly string[], ...verdicts: (keyof Verdicts)[]): number {
  return groups.flatMap((group) => verdicts.map((verdict) => scores[group]?.[verdict] ?? 0)).reduce((a, b) => a + b);
}

const percent = (part: number, whole: number) => `${((100 * part) / whole).toFixed(1)}%`;

/** A row for each area and one for all, with the number of cases and then `cells`. */
function table(
  ours: Scores,
  areaOf: (group: string) => string,
  headings: readonly string[],
  cells: (groups: readonly string[], cases: number) => (string | number)[],
): string {
  const row = (label: string, groups: readonly string[]) => {
    const cases = count(ours, groups, "pass", "misnamed", "wrong", "failed");
    return `| ${[label, cases, ...cells(groups, cases)].join(" | ")} |`;
  };
  const groups = Object.keys(ours);
  const areas = [...new Set(groups.map(areaOf))].sort();
  return [
    `| Area | Cases | ${headings.join(" | ")} |`,
    `|---|--:|${"--:|".repeat(headings.length)}`,
    ...areas.map((area) =>
      row(
        area,
        groups.filter((group) => areaOf(group) === area),
      ),
    ),
    row("**All**", groups),
  ].join("\n");
}

function besideSail(suite: string, areaOf: (group: string) => string): string {
  const [ours, sail] = [scoresOf("emberline", suite), scoresOf("sail", suite)];
  return table(ours, areaOf, ["Emberline passes", "Wrong", "Sail passes", "Wrong"], (groups, cases) =>
    [ours, sail].flatMap((scores) => [percent(count(scores, groups, "pass"), cases), count(scores, groups, "wrong")]),
  );
}

/** A unit test only passes or fails, so none is counted as wrong. */
function parityTable(): string {
  const ours = scoresOf("emberline", "parity");
  return table(ours, areaIn(PARITY_AREAS), ["Emberline passes", "Fails"], (groups, cases) => [
    percent(count(ours, groups, "pass"), cases),
    count(ours, groups, "failed"),
  ]);
}

const parts: Record<string, string> = {
  golden: besideSail("golden", areaIn(GOLDEN_AREAS)),
  doctests: besideSail("doctests", (group) => group),
  parity: parityTable(),
  refused: [
    "| Feature | Functions |\n|---|---|",
    ...REFUSED_FUNCTIONS.map(
      ({ feature, names }) => `| ${feature} | ${names.map((name) => `\`${name}\``).join(", ")} |`,
    ),
  ].join("\n"),
};

const page = readFileSync(PAGE, "utf8").replace(
  /<!-- (\w+) -->\n[\s\S]*?<!-- end of \1 -->/g,
  (_, name: string) => `<!-- ${name} -->\n${parts[name]}\n<!-- end of ${name} -->`,
);
writeFileSync(PAGE, page);
