import type { Expression } from "../../plan/expression.js";
import type { Plan } from "../../plan/plan.js";
import { usedColumns } from "../../plan/references.js";
import type { Batch } from "../../types/batch.js";
import type { DataType } from "../../types/data-type.js";
import { zoneOf } from "../../types/datetime/zones.js";
import { isEnabled, type Settings } from "../../types/settings.js";
import type { Value } from "../../types/value.js";
import type { Scan, ScanRequest } from "../connector.js";
import { readAhead } from "../read-ahead.js";
import { cellReader } from "./cells.js";
import type { Database } from "./database.js";
import type { CellReader, Cells } from "./dialect.js";
import { FilterWriter } from "./filters.js";
import type { ReadColumn } from "./schema.js";
import { blockColumn, type TextBlock } from "./text-block.js";

/** With the one whose turn it is, so many connections are open at once. */
const PARTITIONS_AHEAD = 3;

/** `conditions` has one for each partition, or is empty. */
export function jdbcScan(
  database: Database,
  columns: readonly ReadColumn[],
  conditions: readonly string[],
  settings: Settings,
): Scan {
  const { dialect, options } = database;
  const pads = isEnabled(settings, "spark.sql.readSideCharPadding", true);
  const widths = columns.map(({ declared }) => (pads ? charLength(declared) : undefined));
  const partitionCount = Math.max(conditions.length, 1);

  function readerAt(place: number): CellReader {
    const [{ field, read: own }, width] = [columns[place], widths[place]];
    const read = own ?? dialect.reader?.(field.type) ?? cellReader(field.type, dialect.timeZone);
    return width === undefined ? read : (cell) => padded(read(cell), width);
  }

  async function plan(request: ScanRequest): Promise<Plan> {
    const { pushed, left } = splitFilters(request);
    // A column that only the database tests need not come here.
    const tested = new Set(left.flatMap((filter) => [...usedColumns(filter).keys()]));
    const used = request.used.filter(
      (place) => !request.onlyTested?.includes(place) || tested.has(request.columns[place].id),
    );
    const places = used.filter((place) => place < columns.length);
    const selected = places.map((place) => {
      const { name, type } = columns[place].field;
      const column = dialect.selected?.(dialect.quote(name), type) ?? dialect.quote(name);
      return `${column} AS c${place}`;
    });
    const readers = places.map(readerAt);
    const plainTypes = places.map((place) => (widths[place] === undefined ? columns[place].field.type : undefined));
    const zone = zoneOf(dialect.timeZone);
    const limit = left.length === 0 && options.isOn("pushDownLimit", true) ? request.limit : undefined;

    async function* read(partition: number, signal: AbortSignal): AsyncGenerator<Batch> {
      const where = [...pushed, ...conditions.slice(partition, partition + 1)].map((part) => `(${part})`).join(" AND ");
      const rest = [where && `WHERE ${where}`, limit === undefined ? "" : `LIMIT ${limit}`].filter(Boolean).join(" ");
      for await (const rows of queryRows(database, options.select(selected.join(", ") || "1", rest), signal)) {
        const vectors = readers.map((readCell, i) =>
          "bounds" in rows ? blockColumn(rows, i, plainTypes[i], readCell, zone) : columnOf(rows, i, readCell),
        );
        if (used.length > places.length) vectors.push(new Array<Value>(rows.length).fill(partition));
        yield { length: rows.length, columns: vectors };
      }
    }
    const ahead = request.isLimited ? 0 : PARTITIONS_AHEAD;
    const rows: Plan = {
      kind: "external",
      columns: used.map((place) => request.columns[place]),
      inputs: [],
      source: {
        description: descriptionOf(database),
        produce: (_inputs, signal) => readAhead(partitionCount, ahead, read, signal),
      },
    };
    return left.reduce<Plan>((input, condition) => ({ kind: "filter", input, condition }), rows);
  }

  function splitFilters({ filters, columns: all }: ScanRequest): { pushed: string[]; left: Expression[] } {
    const pushes = options.isOn("pushDownPredicate", true);
    // Spark tests a CHAR column after it has padded it.
    const testable = all.filter((_, place) => pushes && place < columns.length && widths[place] === undefined);
    const writer = new FilterWriter(testable, dialect);
    const written = filters.map((filter) => writer.sql(filter));
    return { pushed: written.filter((sql) => sql !== undefined), left: filters.filter((_, i) => !written[i]) };
  }

  return { appliesFilters: true, hasPartitions: true, partitionCount, plan };
}

/** It leaves out the URL, and any query, since either may hold a secret. */
export function descriptionOf({ name, options }: Database): string {
  return options.table.includes("(") ? `a query of ${name}` : `${name} table ${options.table}`;
}

async function* queryRows(database: Database, query: string, signal: AbortSignal): AsyncGenerator<Cells | TextBlock> {
  const { connection, wait, close } = await database.open("read", signal);
  try {
    const first = database.options.text("sessionInitStatement");
    if (first) await wait(connection.execute(first));
    const batches = connection.rows(query)[Symbol.asyncIterator]();
    for (let next = await wait(batches.next()); !next.done; next = await wait(batches.next())) yield next.value;
  } finally {
    await close();
  }
}

function columnOf(rows: Cells, place: number, read: CellReader): Value[] {
  const values = new Array<Value>(rows.length);
  for (let row = 0; row < rows.length; row++) {
    const cell = rows[row][place];
    values[row] = cell === null ? null : read(cell);
  }
  return values;
}

function charLength(type: DataType): number | undefined {
  return type.kind === "string" && type.bound?.kind === "char" ? type.bound.length : undefined;
}

function padded(value: Value, width: number): Value {
  return typeof value === "string" ? value + " ".repeat(Math.max(width - [...value].length, 0)) : value;
}
