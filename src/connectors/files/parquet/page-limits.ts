import type { AsyncBuffer, ColumnMetaData } from "hyparquet";
import { deserializeTCompactProtocol } from "hyparquet/src/thrift.js";
import { limitExceeded } from "../../../errors/query-error.js";
import { damaged } from "./footer.js";

/** Far above what writers put in a page. The library makes room for whatever a header claims. */
const MOST_VALUES = 1 << 24;
const MOST_BYTES = 256 << 20;
/** Enough for a header with its statistics. */
const HEADER_BYTES = 16 << 10;

/** Walks the page headers of one column of a row group. */
export async function checkPages(file: AsyncBuffer, chunk: ColumnMetaData): Promise<void> {
  const start = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  for (let at = start; at < start + Number(chunk.total_compressed_size); ) {
    const reader = { view: new DataView(await file.slice(at, at + HEADER_BYTES)), offset: 0 };
    const header = deserializeTCompactProtocol(reader);
    const [plainSize, storedSize] = [Number(header.field_2), Number(header.field_3)];
    // Data pages of either version and dictionary pages each have a part of their own, which starts with the count.
    const counts = [header.field_5, header.field_7, header.field_8].map((part) => Number(part?.field_1 ?? 0));
    if (!(storedSize >= 0)) throw damaged();
    if (plainSize > MOST_BYTES) throw limitExceeded("A Parquet page's size in bytes", MOST_BYTES);
    if (Math.max(...counts) > MOST_VALUES) throw limitExceeded("The number of values in a Parquet page", MOST_VALUES);
    at += reader.offset + storedSize;
  }
}
