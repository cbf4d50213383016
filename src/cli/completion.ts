import { vectorValues } from "../types/batch.js";
import { STRING } from "../types/data-type.js";
import { quoteIfNeeded } from "../types/type-names.js";
import type { SqlConnection } from "./sql-connection.js";

const KEYWORDS = `SELECT FROM WHERE GROUP HAVING ORDER LIMIT DISTINCT JOIN UNION VALUES WITH OVER PARTITION CREATE REPLACE
  TEMPORARY VIEW TABLE TABLES INSERT INTO DROP SHOW DESCRIBE EXPLAIN FUNCTIONS USING`;
const TIMEOUT_MS = 2000;

/** A path that is being typed, as in parquet.`trips/ or OPTIONS (path 'trips/: its folder, and the start of a name. */
const OPEN_PATH =
  /(?:\b(?:from|join|into|update|describe)\s+\w+\.`|\b(?:path|location|directory)\s*=?\s*['"])((?:[^`'"]*\/)?)([^`'"/]*)$/i;
/** A table or files that a statement names, and the next word, which may be an alias. */
const RELATION = /\b(?:from|join|into|update)\s+((?:\w+|`[^`]+`)(?:\.(?:\w+|`[^`]+`))*)(?=(?:\s+(?:as\s+)?(\w+))?)/gi;

/**
 * The names that could finish the last word before the cursor, and that word. After FROM and the like, only tables.
 * Columns are those of the tables that the whole statement names.
 */
export async function complete(
  before: string,
  statement: string,
  connection: SqlConnection,
): Promise<[string[], string]> {
  const [isPath, folder, start] = OPEN_PATH.exec(before) ?? [];
  if (isPath) {
    const names = await connection.namesIn?.(folder || ".", start).catch(() => []);
    return [names ?? [], start];
  }
  const [, qualifier, word] = /(?:(\w+)\.)?(\w*)$/.exec(before) ?? [];
  const names: string[] = [];
  const wantsTable = /\b(from|join|into|table|view|describe)\s+\w*$/i.test(before);
  if (wantsTable) names.push(...(await tables(connection)));
  else if (qualifier || word) names.push(...(await columns(statement, qualifier, connection)));
  const starts = (name: string) => name.replace(/^`/, "").toLowerCase().startsWith(word.toLowerCase());
  // A column is what is most often meant, and hundreds of functions would keep its name from being filled in.
  if (word && !qualifier && !names.some(starts) && !wantsTable) {
    names.push(...(word === word.toLowerCase() ? KEYWORDS.toLowerCase() : KEYWORDS).split(/\s+/));
    names.push(...(await tables(connection)), ...(await column(connection, "SHOW FUNCTIONS", 0)));
  }
  return [[...new Set(names.filter(starts))].sort(), word];
}

async function tables(connection: SqlConnection): Promise<string[]> {
  return (await column(connection, "SHOW TABLES", 1)).map(quoteIfNeeded);
}

async function columns(statement: string, qualifier: string | undefined, connection: SqlConnection): Promise<string[]> {
  const names: string[] = [];
  for (const [, relation, alias] of statement.matchAll(RELATION)) {
    const isMeant = [alias, relation.split(".").at(-1)].some(
      (name) => name?.toLowerCase() === qualifier?.toLowerCase(),
    );
    if (qualifier && !isMeant) continue;
    // The rows are never asked for, so nothing runs.
    const result = await connection
      .execute(`SELECT * FROM ${relation}`, AbortSignal.timeout(TIMEOUT_MS))
      .catch(() => undefined);
    names.push(...(result?.fields ?? []).map(({ name }) => quoteIfNeeded(name)));
  }
  return names;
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
