import { readFileSync } from "node:fs";

/** A place in the routines' memory. */
export type Address = number;
/** The address of a start and an end for each row, as simd/columns/texts.ts describes them. */
export type Texts = number;
/** The address of a JSON value for each row, as simd/columns/json-tape.ts describes them. */
export type Nodes = number;

type Column = [values: Address, validity: Address, length: number];

/** What simd/columns/index.ts exports. Each is explained where it is defined. */
export interface Routines {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): void };
  reset(): void;
  allocate(size: number): Address;

  measureSlots(slots: Address, validity: Address, length: number, offsets: Address): number;
  findStretch(slots: Address, first: number, length: number): number;
  stretchSlot(): number;
  gatherStretch(slots: Address, first: number, copy: Address, offsets: Address, data: Address): number;

  stringTexts(data: Address, offsets: Address, validity: Address, length: number): Texts;
  declinedTexts(validity: Address, length: number): Texts;
  gatherTexts(texts: Texts, length: number, offsets: Address): Address;
  validityOf(addresses: Address, stride: number, length: number): Address;

  booleanTexts(...column: Column): Texts;
  floatingTexts(...args: [...Column, width: number]): Texts;
  integerTexts(...args: [...Column, width: number, scale: number, least: number]): Texts;
  dateTexts(...args: [...Column, quote: number]): Texts;
  timestampTexts(...args: [...Column, quote: number, offsets: Address]): Texts;

  hashedBytes(...args: [...Column, width: number, hashedWidth: number, isFloating: boolean]): Texts;
  crc32(texts: Texts, length: number): Address;
  murmur3(texts: Texts, length: number, hashes: Address): void;
  xxhash64(texts: Texts, length: number, hashes: Address): void;

  quoteJson(texts: Texts, length: number): void;
  quoteCsv(
    texts: Texts,
    length: number,
    delimiter: number,
    quote: number,
    escaper: number,
    escapeEscape: number,
    comment: number,
    quotesAll: boolean,
    empty: Texts,
  ): void;
  joinFields(
    fields: Address,
    count: number,
    validity: Address,
    length: number,
    marks: Texts,
    labels: Texts,
    nulls: Texts,
  ): Texts;
  joinElements(lists: Address, elements: Texts, validity: Address, length: number, marks: Texts): Texts;

  parseJson(texts: Texts, length: number, unusual: Address): Nodes;
  jsonMembers(nodes: Nodes, length: number, nameStart: Address, nameEnd: Address): Nodes;
  jsonElements(nodes: Nodes, length: number, index: number): Nodes;
  jsonItems(nodes: Nodes, length: number, lists: Address): Nodes;
  requireNested(nodes: Nodes, length: number, wantsObjects: boolean): void;
  dropNulls(nodes: Nodes, length: number): void;
  markUnusualAt(nodes: Nodes, row: number): void;
  jsonIntegers(nodes: Nodes, length: number, width: number): Address;
  jsonDoubles(nodes: Nodes, length: number): Address;
  jsonBooleans(nodes: Nodes, length: number): Address;
  jsonTexts(nodes: Nodes, length: number): Texts;
  jsonSources(nodes: Nodes, length: number, wantsNames: boolean): Texts;
}

declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Routines };
  RuntimeError: ErrorConstructor;
};

const PAGE_BYTES = 65_536;
let compiled: object | undefined;

/** The routines with a memory of their own. Its pages cost nothing until they are used. */
export function newRoutines(bytes: number): Routines {
  compiled ??= new WebAssembly.Module(readFileSync(new URL("./columns.wasm", import.meta.url)));
  const routines = new WebAssembly.Instance(compiled).exports;
  routines.memory.grow(bytes / PAGE_BYTES);
  return routines;
}

export function ranOutOfMemory(error: unknown): boolean {
  return error instanceof WebAssembly.RuntimeError;
}
