import { createInterface, type Interface } from "node:readline/promises";
import { complete } from "./completion.js";
import { HISTORY_SIZE, History } from "./history.js";
import { FORMATS, type OutputOptions } from "./output.js";
import { runStatement } from "./run-statement.js";
import type { SqlConnection } from "./sql-connection.js";
import { splitStatements } from "./statements.js";

const PROMPT = "sql> ";
const CONTINUATION = "...> ";
const KEYS = "End a statement with a semicolon. Tab completes, Ctrl-C cancels, Ctrl-D leaves.";
const HELP = `${KEYS}
  SHOW TABLES;  DESCRIBE name;  SHOW FUNCTIONS;  DESCRIBE FUNCTION name;  SET -v;
  SELECT * FROM parquet.\`path\`;
  CREATE TEMP VIEW name USING csv OPTIONS (path 'file.csv', header true, inferSchema true);
  .mode vertical      shows each value whole, on a line of its own. The modes are ${FORMATS.join(", ")}.`;

/** Reads statements from the terminal until Ctrl-D or `exit`. */
export async function runShell(connection: SqlConnection, output: OutputOptions): Promise<void> {
  const history = new History();
  const terminal: Interface = createInterface({
    input: process.stdin,
    output: process.stdout,
    prompt: PROMPT,
    history: [...history.entries],
    historySize: HISTORY_SIZE,
    completer: (line) => complete(unfinished + line, unfinished + terminal.line, connection),
  });
  let [unfinished, typed] = ["", ""];
  let running: AbortController | undefined;
  let isOpen = true;
  let { format } = output;
  const prompt = () => {
    terminal.setPrompt(unfinished ? CONTINUATION : PROMPT);
    if (isOpen) terminal.prompt();
  };
  terminal.on("history", (recalled) => history.adopt(recalled));
  terminal.on("close", () => {
    isOpen = false;
  });
  terminal.on("SIGINT", () => {
    if (running) return running.abort();
    history.add(typed);
    [unfinished, typed] = ["", ""];
    terminal.write(null, { ctrl: true, name: "e" });
    terminal.write(null, { ctrl: true, name: "u" });
    prompt();
  });

  console.log(KEYS);
  prompt();
  for await (const line of terminal) {
    const word = unfinished ? "" : line.replace(/;\s*$/, "").trim().toLowerCase();
    if (["exit", "quit", "\\q"].includes(word)) break;
    if (word === "help") console.log(HELP);
    else if (word.startsWith(".")) format = modeOf(word) ?? format;
    const { statements, rest } = splitStatements(
      word === "help" || word.startsWith(".") ? "" : `${unfinished}${line}\n`,
    );
    [unfinished, typed] = [rest, `${typed}${line}\n`];
    if (!unfinished) {
      history.add(typed);
      typed = "";
    }
    running = new AbortController();
    const options = { ...output, format, width: process.stdout.columns };
    for (const statement of statements)
      if (!(await runStatement(connection, statement, options, running.signal))) break;
    running = undefined;
    prompt();
  }
  terminal.close();
}

function modeOf(command: string): OutputOptions["format"] | undefined {
  const mode = FORMATS.find((format) => command.split(/\s+/).join(" ") === `.mode ${format}`);
  if (!mode) console.error(`Write .mode and one of ${FORMATS.join(", ")}.`);
  return mode;
}
