import { vectorValues } from "../types/batch.js";
import { STRING } from "../types/data-type.js";
import { quoteIfNeeded } from "../types/type-names.js";
import type { SqlConnection } from "./sql-connection.js";

const KEYWORDS = `SELECT FROM WHERE GROUP HAVING ORDER LIMIT DISTINCT JOIN UNION VALUES WITH OVER PARTITION CREATE REPLACE
  TEMPORARY VIEW TABLE TABLES INSERT INTO DROP SHOW DESCRIBE EXPLAIN FUNCTIONS USING`;
const TIMEOUT_MS = 2000;

/** The names that could finish the last word of a line, and that word. After FROM and the like, only tables. */
export async function complete(line: string, connection: SqlConnection): Promise<[string[], string]> {
  const [word] = /\w*$/.exec(line) ?? [""];
  const wantsTable = /\b(from|join|into|table|view|describe)\s+\w*$/i.test(line);
  if (word === "" && !wantsTable) return [[], word];
  const names = (await column(connection, "SHOW TABLES", 1)).map(quoteIfNeeded);
  if (!wantsTable) {
    names.push(...(word === word.toLowerCase() ? KEYWORDS.toLowerCase() : KEYWORDS).split(/\s+/));
    names.push(...(await column(connection, "SHOW FUNCTIONS", 0)));
  }
  const matches = names.filter((name) => name.toLowerCase().startsWith(word.toLowerCase()));
  return [[...new Set(matches)].sort(), word];
}

async function column(connection: SqlConnection, statement: string, index: number): Promise<string[]> {
  const names: string[] = [];
  try {
    const { batches } = await connection.execute(statement, AbortSignal.timeout(TIMEOUT_MS));
    for await (const { columns, length } of batches)
      names.push(...vectorValues(columns[index], STRING, length).map(String));
  } catch {
    // If the lookup fails, there are just fewer completions. The user's next statement will show the error.
  }
  return names;
}
