// One version of a query's state: a line of JSON, and then Arrow IPC streams. docs/stored-formats.md describes it.
import { createHash } from "node:crypto";
import { readArrow } from "../../arrow/read.js";
import { writeArrow } from "../../arrow/write.js";
import { type QueryError, sparkException, unsupported } from "../../errors/query-error.js";
import { batchOfRows, batchRows } from "../../types/batch.js";
import { asNullable, type DataType, field } from "../../types/data-type.js";
import type { Row } from "../../types/value.js";
import { sizeOf } from "../../types/value-size.js";
import type { OperatorSchema } from "./state-schema.js";
import type { Changes, StateTable } from "./state-table.js";
import type { WatermarkPair } from "./watermarks.js";

const FORMAT_VERSION = 1;
/** An Arrow column holds at most 2 GiB. */
const MOST_PART_SIZE = 1 << 24;

export interface StateVersion {
  /** The last version that holds all rows. Each later one holds its changes to the one before. */
  readonly snapshot: number;
  readonly watermark: WatermarkPair;
  readonly operators: readonly OperatorSchema[];
}

interface Header extends StateVersion {
  readonly formatVersion: number;
  readonly parts: readonly { readonly table: number; readonly change: keyof Changes; readonly bytes: number }[];
  readonly sha256: string;
}

function typesOf({ layout }: StateTable, change: keyof Changes): DataType[] {
  return [...layout.keys, ...(change === "written" ? layout.values.map(({ type }) => type) : [])].map(asNullable);
}

function digestOf(parts: readonly Uint8Array[]): string {
  return parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest("hex");
}

export function encodeState(
  version: StateVersion,
  tables: readonly StateTable[],
  changes: readonly Changes[],
): Uint8Array[] {
  const parts = tables.flatMap((owner, table) =>
    (["removed", "written"] as const).flatMap((change) => {
      const fields = typesOf(owner, change).map((type, i) => field(`_${i}`, type));
      return [...runsOf(changes[table][change])].map((rows) => ({
        table,
        change,
        data: writeArrow(fields, [batchOfRows(rows, fields.length)]),
      }));
    }),
  );
  const body = parts.map(({ data }) => data);
  const listed = parts.map(({ table, change, data }) => ({ table, change, bytes: data.length }));
  const header: Header = { formatVersion: FORMAT_VERSION, ...version, parts: listed, sha256: digestOf(body) };
  return [Buffer.from(`${JSON.stringify(header)}\n`), ...body];
}

function* runsOf(rows: readonly Row[]): Generator<readonly Row[]> {
  let [start, size] = [0, 0];
  for (const [i, row] of rows.entries()) {
    size += sizeOf(row, MOST_PART_SIZE);
    if (size < MOST_PART_SIZE && i < rows.length - 1) continue;
    yield rows.slice(start, i + 1);
    [start, size] = [i + 1, 0];
  }
}

export function unreadableState(fileToRead: string, fault: string): QueryError {
  const detail = `The state file ${fileToRead} ${fault}. Restore the checkpoint, or start the query with a new one.`;
  return sparkException("CANNOT_LOAD_STATE_STORE.CANNOT_READ_STREAMING_STATE_FILE", detail, { fileToRead });
}

export class StateFile {
  readonly header: Header;
  private readonly body: Buffer;

  constructor(path: string, content: Buffer) {
    const end = content.indexOf("\n");
    try {
      this.header = JSON.parse(content.toString("utf8", 0, end));
    } catch {
      throw unreadableState(path, "is damaged");
    }
    this.body = content.subarray(end + 1);
    if (this.header?.formatVersion > FORMAT_VERSION)
      throw unsupported(`state of format version ${this.header.formatVersion}, which a later release wrote to ${path}`);
    if (this.header?.sha256 !== digestOf([this.body])) throw unreadableState(path, "is damaged");
  }

  /** Makes its changes to the tables, and gives their number. */
  applyTo(tables: readonly StateTable[]): number {
    let [start, count] = [0, 0];
    for (const { table: place, change, bytes } of this.header.parts) {
      const table = tables[place];
      const { batches } = readArrow(this.body.subarray(start, start + bytes));
      for (const row of batches.flatMap((batch) => batchRows(batch, typesOf(table, change)))) {
        if (change === "written") table.put(row);
        else table.remove(row);
        count++;
      }
      start += bytes;
    }
    return count;
  }
}
