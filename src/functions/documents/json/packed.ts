// `get_json_object` and `from_json` on the bytes of a column. Rows that are not plain go to the full parser, one by one.
import { isValid } from "../../../types/batch.js";
import { type DataType, type IntegralType, isIntegral } from "../../../types/data-type.js";
import { integerRange } from "../../../types/integers.js";
import { asBuffer, encodeUtf8 } from "../../../types/utf8.js";
import type { Value } from "../../../types/value.js";
import type { PackedImplementation } from "../../definition.js";
import type { Step } from "./path.js";
import { OPEN_ARRAY, OPEN_OBJECT, PlainScanner } from "./plain-scanner.js";
import { floatJson } from "./text.js";

const NULL_START = 0x6e;
/** A double holds an integer of this many characters exactly. */
const EXACT_LENGTH = 15;

export function packedExtraction(
  path: readonly Step[],
  slowly: (text: string) => string | null,
): PackedImplementation | undefined {
  if (path.some((step) => typeof step === "symbol")) return undefined;
  const steps = path.map((step) => (typeof step === "string" ? encodeUtf8(step) : Number(step)));
  /** The match: a range of bytes, or else a text. With neither, only the full parser can spell it. */
  const found: { start: number; end: number; text?: string } = { start: -1, end: -1 };

  function take(scanner: PlainScanner): true {
    const opening = scanner.peek();
    const start = scanner.at;
    scanner.isVerbatim = true;
    const kind = opening === OPEN_OBJECT || opening === OPEN_ARRAY ? void scanner.skip() : scanner.scalar();
    const quotes = kind === "string" ? 1 : 0;
    found.start = (quotes ? scanner.hasEscape : !scanner.isVerbatim) ? -1 : start + quotes;
    found.end = scanner.at - quotes;
    found.text = kind === "float" ? floatJson(Number(scanner.bytes.toString("latin1", start, scanner.at))) : undefined;
    return true;
  }
  function follow(scanner: PlainScanner, depth: number): boolean {
    if (depth === steps.length) return take(scanner);
    const step = steps[depth];
    const opening = typeof step === "number" ? OPEN_ARRAY : OPEN_OBJECT;
    let isFound = false;
    if (scanner.peek() !== opening) scanner.skip();
    else {
      for (let index = 0; scanner.next(opening, index); index++) {
        const isWanted =
          typeof step === "number" ? index === step : scanner.isNamed(step) && scanner.peek() !== NULL_START;
        if (isWanted && !isFound) isFound = follow(scanner, depth + 1);
        else scanner.skip();
      }
    }
    return isFound;
  }

  return ([{ data, offsets, validity: present }], length) => {
    if (!offsets) return undefined;
    const scanner = new PlainScanner(asBuffer(data));
    let out = Buffer.allocUnsafe(data.length);
    const [ends, validity] = [new Int32Array(length + 1), new Uint8Array(Math.ceil(length / 8))];
    for (let row = 0, size = 0; row < length; ends[++row] = size) {
      if (!isValid(present, row)) continue;
      scanner.open(offsets[row], offsets[row + 1]);
      const isFound = follow(scanner, 0);
      const isPlain = scanner.close();
      if (isPlain && !isFound) continue;
      if (isPlain && found.start >= 0) {
        for (let at = found.start; at < found.end; at++) out[size++] = data[at];
      } else {
        const text = (isPlain && found.text) || slowly(scanner.bytes.toString("utf8", offsets[row], offsets[row + 1]));
        if (text === null) continue;
        const bytes = encodeUtf8(text);
        // There is always room for the rest of the input.
        const needed = size + bytes.length + data.length - offsets[row + 1];
        if (needed > out.length) out = Buffer.concat([out], 2 * needed);
        out.set(bytes, size);
        size += bytes.length;
      }
      validity[row >> 3] |= 1 << (row & 7);
    }
    return { data: out.subarray(0, ends[length]), offsets: ends, validity };
  };
}

/** What it gives means nothing once the scanner has given up. */
type Read = (scanner: PlainScanner) => Value | undefined;

export function packedParsing(type: DataType, slowly: (text: string) => Value): PackedImplementation | undefined {
  const read = readerOf(type);
  if (!read) return undefined;
  return ([{ data, offsets, validity }], length) => {
    if (!offsets) return undefined;
    const scanner = new PlainScanner(asBuffer(data));
    const values = new Array<Value>(length).fill(null);
    for (let row = 0; row < length; row++) {
      if (!isValid(validity, row)) continue;
      scanner.open(offsets[row], offsets[row + 1]);
      const value = read(scanner);
      values[row] =
        scanner.close() && value ? value : slowly(scanner.bytes.toString("utf8", offsets[row], offsets[row + 1]));
    }
    return values;
  };
}

function readerOf(type: DataType): Read | undefined {
  const read = presentReader(type);
  return read && ((scanner) => (scanner.peek() === NULL_START ? scanner.scalar() && null : read(scanner)));
}

function presentReader(type: DataType): Read | undefined {
  if (type.kind === "struct") {
    const names = type.fields.map(({ name }) => encodeUtf8(name));
    const readers = type.fields.flatMap((field) => readerOf(field.type) ?? []);
    if (readers.length < names.length) return undefined;
    return (scanner) => {
      if (scanner.peek() !== OPEN_OBJECT) return scanner.giveUp();
      const row = names.map((): Value => null);
      for (let index = 0; scanner.next(OPEN_OBJECT, index); index++) {
        let place = names.length - 1;
        while (place >= 0 && !scanner.isNamed(names[place])) place--;
        if (place < 0) scanner.skip();
        else row[place] = readers[place](scanner) ?? null;
      }
      return row;
    };
  }
  if (type.kind !== "array") return scalarReader(type);
  const element = readerOf(type.element);
  return (
    element &&
    ((scanner) => {
      if (scanner.peek() !== OPEN_ARRAY) return scanner.giveUp();
      const items: Value[] = [];
      while (scanner.next(OPEN_ARRAY, items.length)) items.push(element(scanner) ?? null);
      return items;
    })
  );
}

function scalarReader(type: DataType): Read | undefined {
  if (isIntegral(type)) return integerReader(type);
  if (type.kind !== "string" && type.kind !== "double" && type.kind !== "boolean") return undefined;
  return (scanner) => {
    const start = scanner.at;
    const kind = scanner.scalar();
    if (type.kind === "boolean") return kind === "true" || kind === "false" ? kind === "true" : scanner.giveUp();
    if (type.kind === "double")
      return kind === "float" || kind === "integer"
        ? Number(scanner.bytes.toString("latin1", start, scanner.at))
        : scanner.giveUp();
    if (kind !== "string") return scanner.giveUp();
    if (!scanner.hasEscape) return scanner.bytes.toString("utf8", start + 1, scanner.at - 1);
    const text: string = JSON.parse(scanner.bytes.toString("utf8", start, scanner.at));
    return text.isWellFormed() ? text : scanner.giveUp();
  };
}

function integerReader(type: IntegralType): Read {
  const [least, most] = [Number(integerRange(type).min), Number(integerRange(type).max)];
  return (scanner) => {
    const { bytes, at: start } = scanner;
    if (scanner.scalar() !== "integer" || scanner.at - start > EXACT_LENGTH) return scanner.giveUp();
    const isNegative = bytes[start] < 0x30;
    let value = 0;
    for (let at = isNegative ? start + 1 : start; at < scanner.at; at++) value = value * 10 + bytes[at] - 0x30;
    if (isNegative) value = -value;
    if (value < least || value > most) return scanner.giveUp();
    return type.kind === "long" ? BigInt(value) : value;
  };
}
