// MySQL commits at each CREATE, DROP and TRUNCATE, so a transaction alone cannot make a write whole or nothing.
import { randomBytes } from "node:crypto";
import type { Connection, TableChange } from "../dialect.js";
import { invalid } from "../options.js";
import { stringLiteral } from "./literals.js";

const NAME = "(`(?:[^`]|``)+`|[^`.\\s]+)";
const TABLE_NAME = new RegExp(`^(?:${NAME}\\s*\\.\\s*)?${NAME}$`);

/** `cleanUp` runs a statement on a new connection, since a cancelled write has lost its own. */
export async function applyChange(
  change: TableChange,
  table: string,
  connection: Connection,
  cleanUp: (statement: string) => Promise<void>,
): Promise<void> {
  const [, schema, name] = TABLE_NAME.exec(table) ?? [];
  if (!name) throw invalid(`A write needs the name of a table, not ${table}.`);
  if (change.kind === "append" || change.kind === "truncate")
    return changeRows(change, table, [schema, name], connection);

  const beside = (role: string) => `${schema ? `${schema}.` : ""}emberline_${role}_${randomBytes(6).toString("hex")}`;
  const [draft, old] = [beside("new"), beside("old")];
  try {
    await change.create(draft);
    await change.fill(draft);
    if (change.kind === "create") return await connection.execute(`RENAME TABLE ${draft} TO ${table}`);
    await connection.execute(`RENAME TABLE ${table} TO ${old}, ${draft} TO ${table}`);
    // This fails for a view, and for a table that others refer to.
    await connection.execute(`DROP TABLE ${old}`).catch(async (error) => {
      await cleanUp(`RENAME TABLE ${table} TO ${draft}, ${old} TO ${table}`);
      throw error;
    });
  } catch (error) {
    await cleanUp(`DROP TABLE IF EXISTS ${draft}`);
    throw error;
  }
}

async function changeRows(change: TableChange, table: string, name: NameParts, connection: Connection): Promise<void> {
  async function transaction(deletes: boolean, end: "COMMIT" | "ROLLBACK"): Promise<void> {
    await connection.execute("START TRANSACTION");
    if (deletes) await connection.execute(`DELETE FROM ${table}`);
    await change.fill(table);
    await connection.execute(end);
  }
  if (change.kind === "append") return transaction(false, "COMMIT");
  if (!(await needsTruncate(change, name, connection))) return transaction(true, "COMMIT");
  // A rehearsal finds the rows that the table would refuse, while the old ones can still be kept.
  await transaction(true, "ROLLBACK");
  await connection.execute(`TRUNCATE TABLE ${table}`);
  await transaction(false, "COMMIT");
}

type NameParts = readonly [schema: string | undefined, name: string];

/** Whether DELETE would do otherwise: leave a counter as it is, fire a trigger, or reach into other tables. */
async function needsTruncate({ fields }: TableChange, [schema, name]: NameParts, connection: Connection) {
  const text = (part: string) => stringLiteral(part.replace(/^`|`$/g, "").replaceAll("``", "`"));
  const isOurs = (schemaColumn: string, nameColumn: string) =>
    `${schemaColumn} = ${schema ? text(schema) : "DATABASE()"} AND ${nameColumn} = ${text(name)}`;
  const query = `SELECT 1 FROM DUAL WHERE
    EXISTS (SELECT 1 FROM information_schema.columns WHERE ${isOurs("table_schema", "table_name")}
      AND extra LIKE '%auto_increment%' AND column_name NOT IN (${fields.map((field) => stringLiteral(field.name))}))
    OR EXISTS (SELECT 1 FROM information_schema.triggers WHERE ${isOurs("event_object_schema", "event_object_table")}
      AND event_manipulation = 'DELETE')
    OR EXISTS (SELECT 1 FROM information_schema.referential_constraints
      WHERE ${isOurs("unique_constraint_schema", "referenced_table_name")})`;
  let isFound = false;
  for await (const _ of connection.rows(query)) isFound = true;
  return isFound;
}
