import { defaultInterpreter } from "../../python/interpreter.js";
import { messageOf } from "../../storage/errors.js";
import { type Flag, Flags, UsageError } from "../flags.js";
import { CHECKS } from "./checks.js";
import { type Fact, machineFacts, pythonFacts, variableFacts } from "./facts.js";

const USAGE = `Usage: emberline doctor [flags]

Prints the versions, paths and settings that a bug report needs, with secrets left out. Then it runs a query and a Python
function, and names what is wrong. It exits with 1 if anything is.`;

const FLAGS = {
  python: { value: "PATH", help: "The interpreter to check (default PYSPARK_PYTHON, or python3)" },
} satisfies Record<string, Flag>;

export async function doctor(args: string[]): Promise<number> {
  const flags = new Flags(FLAGS, args);
  if (flags.wantsHelp) {
    console.log(flags.help(USAGE));
    return 0;
  }
  if (flags.positionals.length > 0)
    throw new UsageError(`doctor takes no argument such as "${flags.positionals[0]}"; see --help`);
  const python = flags.text("python") ?? defaultInterpreter();
  print("Installation", machineFacts());
  print("Python", pythonFacts(python));
  print("Environment", variableFacts(process.env));

  console.log("Checks");
  const failed: string[] = [];
  for (const { name, needs = [], run } of CHECKS) {
    if (needs.some((other) => failed.includes(other))) {
      console.log(`  skipped  ${name}`);
      continue;
    }
    try {
      await run(python);
      console.log(`  ok       ${name}`);
    } catch (error) {
      failed.push(name);
      console.log(`  FAILED   ${name}\n${messageOf(error).replace(/^/gm, " ".repeat(13))}`);
    }
  }
  console.log(failed.length > 0 ? `\nSomething is wrong with: ${failed.join(", ")}.` : "\nNothing is wrong.");
  return failed.length > 0 ? 1 : 0;
}

function print(title: string, facts: readonly Fact[]): void {
  const width = Math.max(0, ...facts.map(([name]) => name.length));
  const lines = facts.map(([name, value]) => `  ${name.padEnd(width)}  ${value}`);
  console.log(`${title}\n${lines.join("\n") || "  Nothing is set."}\n`);
}
