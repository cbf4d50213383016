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

function scoresOf(server: string, suite: string): Scores {
  return JSON.parse(
    readFileSync(new URL(`../conformance/upstream/scores/${server}-${suite}.json`, import.meta.url), "utf8"),
  );
}

function table(suite: string, areaOf: (group: string) => string): string {
  const [ours, sail] = [scoresOf("emberline", suite), scoresOf("sail", suite)];
  const row = (label: string, groups: readonly string[]) => {
    const count = (scores: Scores, ...verdicts: (keyof Verdicts)[]) =>
      groups.flatMap((group) => verdicts.map((verdict) => scores[group]?.[verdict] ?? 0)).reduce((a, b) => a + b);
    const cases = count(ours, "pass", "misnamed", "wrong", "failed");
    const cells = [ours, sail].flatMap((scores) => [
      `${((100 * count(scores, "pass")) / cases).toFixed(1)}%`,
      count(scores, "wrong"),
    ]);
    return `| ${[label, cases, ...cells].join(" | ")} |`;
  };
  const groups = Object.keys(ours);
  const areas = [...new Set(groups.map(areaOf))].sort();
  return [
    "| Area | Cases | Emberline passes | Wrong | Sail passes | Wrong |",
    "|---|--:|--:|--:|--:|--:|",
    ...areas.map((area) =>
      row(
        area,
        groups.filter((group) => areaOf(group) === area),
      ),
    ),
    row("**All**", groups),
  ].join("\n");
}

const parts: Record<string, string> = {
  golden: table(
    "golden",
    (group) => Object.entries(GOLDEN_AREAS).find(([, pattern]) => pattern.test(group))?.[0] ?? group,
  ),
  doctests: table("doctests", (group) => group),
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
