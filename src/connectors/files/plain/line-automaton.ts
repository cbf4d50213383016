import { newInstance } from "../../../evaluator/simd.js";
import { NOTHING, type Rest, repeatedLines } from "./derivatives.js";

const LANES = 4;
const ROW_BYTES = 256 * 4;
const PAGE_BYTES = 1 << 16;
const MOST_STATES = 100_000;
/** The row at this address is all zeros, so a step that is not known yet leads here for good. */
const UNKNOWN = 0;
const LANES_AT = ROW_BYTES;
const TEXT_AT = 2 * ROW_BYTES;

/** Matches lines at a few instructions a byte, by a table of states that grows as the lines need it. */
export class LineAutomaton {
  /** An instance of its own, all of whose memory is ours to lay out. */
  private readonly routines = newInstance();
  private readonly addresses = new Map<Rest, number>();
  private readonly rests: Rest[] = [];
  private readonly start: number;
  private words = new Uint32Array(this.routines.memory.buffer).fill(0);

  /** No text may be longer than `mostBytes`. */
  constructor(pattern: string, mostBytes: number) {
    this.start = TEXT_AT + Math.ceil(mostBytes / ROW_BYTES) * ROW_BYTES;
    this.stateOf(repeatedLines(pattern));
  }

  /** Whether the text is whole lines that all match. It also says no once the table is full. */
  accepts(text: Buffer): boolean {
    const starts = Array.from({ length: LANES }, (_, lane) =>
      lane === 0 ? 0 : text.indexOf(10, Math.floor((text.length * lane) / LANES)) + 1 || text.length,
    );
    const ends = [...starts.slice(1), text.length];
    const together = Math.min(...starts.map((start, lane) => ends[lane] - start));
    new Uint8Array(this.words.buffer).set(text, TEXT_AT);
    this.words.set([...starts.map(() => this.start), ...starts.map((start) => TEXT_AT + start)], LANES_AT / 4);
    this.routines.advanceFour(LANES_AT, together);
    return starts.every((start, lane) => {
      const state = this.words[LANES_AT / 4 + lane];
      const [from, at] = state === UNKNOWN ? [this.start, start] : [state, start + together];
      return this.learn(from, text.subarray(at, ends[lane])) === this.start;
    });
  }

  /** Goes through the text slowly, and records the steps that are new. A failing one is never recorded. */
  private learn(from: number, text: Uint8Array): number {
    let state = from;
    for (let i = 0; i < text.length; i++) {
      const cell = state / 4 + text[i];
      if (this.words[cell] === UNKNOWN) {
        const rest = this.rests[(state - this.start) / ROW_BYTES].after(text[i]);
        if (rest === NOTHING || this.rests.length === MOST_STATES) return UNKNOWN;
        const next = this.stateOf(rest);
        this.words[cell] = next;
      }
      state = this.words[cell];
    }
    return state;
  }

  private stateOf(rest: Rest): number {
    const known = this.addresses.get(rest);
    if (known) return known;
    const address = this.start + ROW_BYTES * (this.rests.push(rest) - 1);
    this.addresses.set(rest, address);
    if (address + ROW_BYTES > this.words.byteLength) {
      this.routines.memory.grow(Math.ceil(address / PAGE_BYTES));
      this.words = new Uint32Array(this.routines.memory.buffer);
    }
    return address;
  }
}
