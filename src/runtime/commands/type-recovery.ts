import { definitionOfColumn } from "../../catalog/columns.js";
import type { Table, TableOrView, View } from "../../catalog/entries.js";
import { hasLostType, requireWholeTypes, restoredType } from "../../catalog/lost-types.js";
import { QueryError } from "../../errors/query-error.js";
import { parseQuery } from "../../parser/index.js";
import type { ColumnDefinition } from "../../plan/command-parts.js";
import { asNullable, equalIgnoringCase } from "../../types/data-type.js";
import { analyzeIn, parseOptionsIn } from "../analysis-context.js";
import type { Run } from "../name-lookup.js";
import { footerSchemas } from "./table-files.js";

/**
 * The entry with any types that the catalog file lost (see `catalog/lost-types.ts`) put back: a table's from its
 * Parquet footers, and a view's from its query. What is found is saved. Fails if some are still missing.
 */
export async function withWholeTypes<T extends TableOrView>(entry: T, run: Run): Promise<T> {
  if (entry.kind === "temporaryView" || !entry.columns.some(hasLostType)) return entry;
  const columns = await (entry.kind === "table" ? fromFooters(entry, run) : fromQuery(entry, run));
  const recovered = { ...entry, columns };
  const { shared } = run.session.catalog;
  const current = shared.relation(entry);
  if (current === entry && columns !== entry.columns) shared.putRelation({ ...current, columns });
  requireWholeTypes(recovered);
  return recovered;
}

/** A column that was added later is only in the newer files. */
async function fromFooters(table: Table, run: Run): Promise<readonly ColumnDefinition[]> {
  let { columns } = table;
  for await (const stored of footerSchemas(table, run)) {
    columns = columns.map((column) => {
      const model = stored.find(({ name }) => equalIgnoringCase(name, column.name));
      return { ...column, type: restoredType(column.type, model && asNullable(model.type)) };
    });
    if (!columns.some(hasLostType)) break;
  }
  return columns;
}

async function fromQuery({ text, origin, columns, sourceNames }: View, run: Run): Promise<readonly ColumnDefinition[]> {
  try {
    const relation = await analyzeIn(parseQuery(text, parseOptionsIn(run.session, { origin })), run, { origin });
    const models = relation.columns.map(definitionOfColumn);
    return columns.map((column, i) => {
      const model = models.find(({ name }) => equalIgnoringCase(name, sourceNames[i]));
      return { ...column, type: restoredType(column.type, model?.type) };
    });
  } catch (error) {
    if (error instanceof QueryError && error.exceptionClass === "AnalysisException") return columns;
    throw error;
  }
}
