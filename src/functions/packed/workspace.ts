import type { PackedVector } from "../../types/batch.js";
import { encodeUtf8 } from "../../types/utf8.js";
import { type Address, newRoutines, type Routines, ranOutOfMemory, type Texts } from "./routines.js";

const USUAL_BYTES = 32 << 20;
const MOST_BYTES = 1 << 30;
const TEXT_BYTES = 8;
/** The end of a text with no start, where a routine has left it to us. */
const DECLINED = 1;

/** Moves columns in and out of the memory of the routines. That memory never grows, so views of it stay valid. */
export class Workspace {
  readonly routines: Routines;
  readonly bytes: Buffer;
  readonly words: Int32Array;

  constructor(readonly size: number) {
    this.routines = newRoutines(size);
    this.bytes = Buffer.from(this.routines.memory.buffer);
    this.words = new Int32Array(this.routines.memory.buffer);
  }

  /** Gives 0 for a view that is absent, such as the validity of a column with no NULL. */
  put(view: ArrayBufferView | undefined): Address {
    if (!view) return 0;
    const address = this.routines.allocate(view.byteLength);
    this.bytes.set(new Uint8Array(view.buffer, view.byteOffset, view.byteLength), address);
    return address;
  }

  view(address: Address, size: number): Uint8Array {
    return new Uint8Array(this.bytes.buffer, address, size);
  }

  putStrings({ data, offsets, validity }: PackedVector, length: number): Texts {
    return this.routines.stringTexts(this.put(data), this.put(offsets), this.put(validity), length);
  }

  putTexts(strings: readonly (string | null)[]): Texts {
    const texts = this.routines.allocate(strings.length * TEXT_BYTES);
    for (const [row, text] of strings.entries()) this.setText(texts, row, text);
    return texts;
  }

  setText(texts: Texts, row: number, text: string | null): void {
    const bytes = text === null ? undefined : encodeUtf8(text);
    const start = this.put(bytes);
    this.words[texts / 4 + 2 * row] = start;
    this.words[texts / 4 + 2 * row + 1] = start + (bytes?.length ?? 0);
  }

  textAt(texts: Texts, row: number): string | null {
    const start = this.words[texts / 4 + 2 * row];
    return start === 0 ? null : this.bytes.toString("utf8", start, this.words[texts / 4 + 2 * row + 1]);
  }

  /** Supplies the texts that a routine has declined. */
  completed(texts: Texts, length: number, textOf: (row: number) => string | null): Texts {
    const { words } = this;
    for (let row = 0, at = texts >> 2; row < length; row++, at += 2) {
      if (words[at + 1] === DECLINED) this.setText(texts, row, textOf(row));
    }
    return texts;
  }

  /** Which of the addresses, `stride` bytes apart, are not 0. */
  validityOf(addresses: Address, stride: number, length: number): Uint8Array {
    return this.view(this.routines.validityOf(addresses, stride, length), Math.ceil(length / 8));
  }

  strings(texts: Texts, length: number): Required<Omit<PackedVector, "copied">> {
    const offsets = new Int32Array(this.bytes.buffer, this.routines.allocate(4 * (length + 1)), length + 1);
    const data = this.routines.gatherTexts(texts, length, offsets.byteOffset);
    return { offsets, data: this.view(data, offsets[length]), validity: this.validityOf(texts, TEXT_BYTES, length) };
  }
}

let usual: Workspace | undefined;
/** A memory cannot shrink, so one that large batches have needed is kept only while they keep coming. */
let larger: WeakRef<Workspace> | undefined;

/**
 * Runs work that can be repeated, with as much memory as it needs, or gives undefined if that is over a gigabyte.
 * The views in its result hold only until the next call.
 */
export function inWorkspace<T>(work: (workspace: Workspace) => T): T | undefined {
  usual ??= new Workspace(USUAL_BYTES);
  for (let workspace = larger?.deref() ?? usual; ; ) {
    try {
      workspace.routines.reset();
      return work(workspace);
    } catch (error) {
      if (!ranOutOfMemory(error)) throw error;
    }
    if (workspace.size >= MOST_BYTES) return undefined;
    workspace = new Workspace(Math.min(8 * workspace.size, MOST_BYTES));
    larger = new WeakRef(workspace);
  }
}
