import { unsupportedOperationError } from "../errors/query-error.js";
import type { RowSource } from "../plan/plan.js";
import type { Options } from "../plan/relation-node.js";
import { joinPath } from "../storage/paths.js";
import { field, LONG, TIMESTAMP } from "../types/data-type.js";
import type { Connector, Scan } from "./connector.js";
import type { SourceContext, StreamSource } from "./stream.js";
import { countOption, durationOption } from "./stream-options.js";

const SCHEMA = [field("timestamp", TIMESTAMP), field("value", LONG)];
const ROWS_PER_VECTOR = 8192;

/** `format("rate")`: a number of rows for each second since the query first started. Its offsets are those seconds. */
export const rate = generator("rate", (options) => {
  const perSecond = countOption(options, "rowsPerSecond", 1, 1);
  const rampUp = Math.floor(durationOption(options, "rampUpTime", "0s", "s") / 1000);
  const partitions = options.numpartitions === undefined ? "default" : countOption(options, "numPartitions", 1, 1);
  const step = Math.floor(perSecond / (rampUp + 1));
  const rowsUpTo = (second: number): number =>
    second <= rampUp ? (step * second * (second + 1)) / 2 : rowsUpTo(rampUp) + (second - rampUp) * perSecond;
  return async (context) => {
    const firstMs = await firstStart(context);
    return {
      description: `RateStreamV2[rowsPerSecond=${perSecond}, rampUpTimeSeconds=${rampUp}, numPartitions=${partitions}`,
      latestOffset: async (start) => String(Math.max(Number(start ?? 0), Math.floor((Date.now() - firstMs) / 1000))),
      async getBatch(start, end) {
        const [from, to] = [Number(start ?? 0), Number(end)];
        const [first, last] = [rowsUpTo(from), rowsUpTo(to)];
        const msPerRow = ((to - from) * 1000) / (last - first);
        return rows(first, last, (value) => firstMs + from * 1000 + Math.round(msPerRow * (value - first)));
      },
    };
  };
});

/** `format("rate-micro-batch")`: the same number of rows in each batch, whatever the time. */
export const ratePerBatch = generator("rate-micro-batch", (options) => {
  const perBatch = countOption(options, "rowsPerBatch", 0, 1);
  const partitions = countOption(options, "numPartitions", 1, 1);
  const firstMs = countOption(options, "startTimestamp", 0, 0);
  const stepMs = countOption(options, "advanceMillisPerBatch", 1000, 0);
  const placeOf = (offset: string | undefined): { offset: number; timestamp: number } =>
    offset ? JSON.parse(offset) : { offset: 0, timestamp: firstMs };
  const after = (start: string | undefined) => {
    const { offset, timestamp } = placeOf(start);
    return JSON.stringify({ offset: offset + perBatch, timestamp: timestamp + stepMs });
  };
  return async () => {
    let last: string | undefined;
    return {
      description: `RatePerMicroBatchStream[rowsPerBatch=${perBatch}, numPartitions=${partitions}, startTimestamp=${firstMs}, advanceMsPerBatch=${stepMs}]`,
      latestOffset: async (start) => last ?? after(start),
      async prepareForAvailableNow(start) {
        last = after(start);
      },
      async getBatch(start, end) {
        const { offset, timestamp } = placeOf(start);
        return rows(offset, placeOf(end).offset, () => timestamp);
      },
    };
  };
});

function generator(
  format: string,
  withOptions: (options: Options) => (context: SourceContext) => Promise<StreamSource>,
): { connector: Connector } {
  const readStream: Connector["readStream"] = async ({ schema, options }) => {
    if (!schema) return { format, schema: SCHEMA, open: withOptions(options) };
    const detail = `The source ${format} has columns of its own, and takes no schema().`;
    throw unsupportedOperationError("_LEGACY_ERROR_TEMP_2242", detail, { provider: format });
  };
  return { connector: { readStream } };
}

/** The checkpoint keeps it, so that a restart gives each value the same timestamp. */
async function firstStart({ folder, storage }: SourceContext): Promise<number> {
  const now = Date.now();
  if (folder === undefined) return now;
  const file = joinPath(folder, "start");
  if (!(await storage.status(file))) await storage.put(file, [Buffer.from(String(now))]);
  return Number(await storage.readAll(file));
}

function rows(first: number, end: number, msOf: (value: number) => number): Pick<Scan, "plan"> {
  const cells = [(value: number) => BigInt(msOf(value)) * 1000n, (value: number) => BigInt(value)];
  return {
    async plan({ columns, used }) {
      const source: RowSource = {
        description: "generated rows",
        async *produce() {
          for (let start = first; start < end; start += ROWS_PER_VECTOR) {
            const length = Math.min(ROWS_PER_VECTOR, end - start);
            yield { length, columns: used.map((place) => Array.from({ length }, (_, i) => cells[place](start + i))) };
          }
        },
      };
      return { kind: "external", columns: used.map((place) => columns[place]), inputs: [], source };
    },
  };
}
