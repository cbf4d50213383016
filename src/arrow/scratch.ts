/** Enough for a batch of the server's usual size. */
const CAPACITY = 6 << 20;

let memory: Uint8Array | undefined;
let used = 0;

/** Runs work whose result holds no scratch bytes. Reusing them spares a download much of its garbage collection. */
export function withScratch<T>(work: () => T): T {
  const before = used;
  try {
    return work();
  } finally {
    used = before;
  }
}

/** Bytes of any content, aligned for any element, which last until the enclosing `withScratch` ends. */
export function scratchBytes(length: number): Uint8Array {
  if (used + length > CAPACITY) return new Uint8Array(length);
  memory ??= new Uint8Array(CAPACITY);
  const start = used;
  used += (length + 7) & ~7;
  return memory.subarray(start, start + length);
}
