import { PassThrough } from "node:stream";
import fc from "fast-check";
import { expect, test } from "vitest";
import { vectorValues } from "../../types/batch.js";
import * as types from "../../types/data-type.js";
import { zoneOf } from "../../types/datetime/zones.js";
import { cellReader } from "./cells.js";
import { blockOf, divertRows } from "./postgresql/data-rows.js";
import { blockColumn } from "./text-block.js";

function message(kind, body) {
  const header = Buffer.from(`${kind}....`);
  header.writeInt32BE(4 + body.length, 1);
  return Buffer.concat([header, body]);
}

function dataRow(text) {
  const body = Buffer.from(`\0\x01....${text ?? ""}`);
  body.writeInt32BE(text === null ? -1 : body.length - 6, 2);
  return message("D", body);
}

function outcome(read) {
  try {
    return read();
  } catch (error) {
    return error.message;
  }
}

const NUMBER = /^-?\d{1,19}(\.\d{1,3})?$/;
const MOMENT = /^(1[0-9]|2[0-3])\d\d-(0[1-9]|12)-[012]\d( [01]\d:[0-5]\d:[0-5]\d(\.\d{1,6})?([+-]0\d(:30)?)?)?( BC)?$/;

test.each([
  [types.INTEGER, NUMBER],
  [types.LONG, NUMBER],
  [types.decimalType(5, 2), /^-?\d{1,4}(\.\d{1,3})?$/],
  [types.decimalType(20, 0), NUMBER],
  [types.DATE, MOMENT],
  [types.TIMESTAMP, MOMENT],
  [types.TIMESTAMP_NTZ, MOMENT],
  [types.STRING, /^[aé😀]{0,70}$/u],
])("bytes read as %j give what their text does", (type, pattern) => {
  const zones = fc.constantFrom("UTC", "+05:30", "Europe/Oslo");
  const agrees = fc.property(fc.stringMatching(pattern), zones, (text, zone) => {
    const read = cellReader(type, zone);
    const block = blockOf([{ bytes: Buffer.concat([dataRow(null), dataRow(text)]), count: 2 }]);
    const values = outcome(() => vectorValues(blockColumn(block, 0, type, read, zoneOf(zone)), type, 2));
    expect(values).toEqual(outcome(() => [null, read(text)]));
  });
  fc.assert(agrees, { seed: 25, numRuns: 400 });
});

test("rows are parted from other messages wherever the network cuts them", () => {
  const [notice, done] = [message("N", Buffer.from("DDD")), message("Z", Buffer.from("I"))];
  const sent = Buffer.concat([dataRow("a"), dataRow(""), notice, dataRow("bcd"), done]);
  for (let size = 1; size <= sent.length; size++) {
    const [stream, others, runs] = [new PassThrough(), [], []];
    divertRows(
      stream.on("data", (bytes) => others.push(bytes)),
      (rows) => runs.push(rows),
    );
    for (let at = 0; at < sent.length; at += size) stream.emit("data", sent.subarray(at, at + size));
    expect(others).toEqual([notice, done]);
    expect(blockColumn(blockOf(runs), 0, undefined, String, zoneOf("UTC"))).toEqual(["a", "", "bcd"]);
  }
});
