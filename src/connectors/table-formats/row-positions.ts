// A table format knows a row by its file and its position there, both to hide it and to change it.
import { createBinder } from "../../evaluator/binder.js";
import { newColumn } from "../../plan/expression.js";
import type { Plan, Relation, RowSource } from "../../plan/plan.js";
import { usedColumns } from "../../plan/references.js";
import { type Field, field, INTEGER, LONG } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import type { Scan, ScanRequest } from "../connector.js";
import type { ConnectorContext } from "../context.js";
import type { RowPositions } from "../files/file-scan.js";
import { tableScan } from "../reads.js";
import type { IdentifiedRows } from "../row-level.js";

export interface FilesScan extends Scan {
  /** With `positions`, the plan also defines each row's file, as its place in the list, and its position there. */
  plan(request: ScanRequest, positions?: RowPositions): Promise<Plan>;
}

export function newPositions(): RowPositions {
  return { file: newColumn("file", INTEGER, false), row: newColumn("position", LONG, false) };
}

const POSITIONS_AT_ONCE = 1 << 16;

/** The rows that are listed, or with `anti` all others. `list` gives files' numbers, each with positions in it. */
export function joinedOnPositions(
  rows: Plan,
  positions: RowPositions,
  type: "semi" | "anti",
  settings: Settings,
  list: () => AsyncIterable<readonly [file: number, rows: readonly number[]]>,
): Plan {
  const source: RowSource = {
    description: "deletion vectors",
    async *produce() {
      for await (const [file, listed] of list()) {
        for (let at = 0; at < listed.length; at += POSITIONS_AT_ONCE) {
          const part = listed.slice(at, at + POSITIONS_AT_ONCE);
          yield { length: part.length, columns: [part.map(() => file), part.map(BigInt)] };
        }
      }
    },
  };
  const { file, row } = newPositions();
  const { call } = createBinder(settings);
  const condition = call("and", call("=", positions.file, file), call("=", positions.row, row));
  const right: Plan = { kind: "external", columns: [file, row], inputs: [], source };
  return { kind: "join", type, left: rows, right, condition, lateral: false, buildSide: "right" };
}

/** A scan's rows, each with its file and position. Only the columns that a query uses are read. */
export async function withPositions(
  description: string,
  fields: readonly Field[],
  scan: FilesScan,
  context: ConnectorContext,
): Promise<IdentifiedRows & Relation> {
  const width = fields.length;
  async function plan({ columns, used, filters, ...request }: ScanRequest) {
    const positions = newPositions();
    const own = {
      columns: columns.slice(0, width),
      used: used.filter((place) => place < width),
      filters: filters.filter((filter) => !columns.slice(width).some(({ id }) => usedColumns(filter).has(id))),
    };
    const input = await scan.plan({ ...request, ...own }, positions);
    const definitions = used.flatMap((place) =>
      place < width ? [] : [{ column: columns[place], expression: place === width ? positions.file : positions.row }],
    );
    return { kind: "compute", input, definitions } as const;
  }
  const schema = [...fields, field("file", INTEGER, false), field("position", LONG, false)];
  const rows = await tableScan(
    { description, schema, partitionBy: [], scan: async () => ({ bytes: scan.bytes, plan }) },
    context,
  );
  const [file, position] = rows.columns.slice(width);
  return { plan: rows.plan, columns: rows.columns.slice(0, width), file, position };
}
