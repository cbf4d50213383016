import type { Message } from "@bufbuild/protobuf";

interface Known {
  readonly bytes: Buffer;
  readonly message: Message;
}

/** A relation starts with its plan id, so this much and its length tell it from nearly any other. */
const KEY_BYTES = 16;
/** An action puts a few operators on top of the DataFrame that the next request builds on. */
const KEPT_OF_A_REQUEST = 8;
const MOST_KEPT = 128;
const MOST_KEPT_BYTES = 16 << 20;

/**
 * A client sends the whole plan with each request, and both sides of a self-join in full. This gives equal bytes the
 * same message, so that later stages know what they have seen by its identity.
 */
export class KnownRelations {
  private readonly kept = new Map<string, Known & { readonly requestBytes: number }>();
  private keptBytes = 0;
  /** Those of the request being decoded, outermost first. */
  private readonly current = new Map<string, Known>();

  /** Gives the message that these bytes had before, or else notes that they have `fresh`. */
  intern(view: Uint8Array, fresh: Message): Message {
    const bytes = Buffer.from(view.buffer, view.byteOffset, view.length);
    const key = bytes.toString("latin1", 0, KEY_BYTES) + bytes.length;
    const known = this.current.get(key) ?? this.kept.get(key);
    const message = known?.bytes.equals(bytes) ? known.message : fresh;
    this.current.set(key, { bytes, message });
    return message;
  }

  /** Runs the decoding of one request. A message is kept only once it is whole. */
  decoding(request: Uint8Array, decode: () => void): void {
    try {
      decode();
      const outermost = [...this.current].slice(0, KEPT_OF_A_REQUEST);
      for (const [key, known] of outermost.reverse()) this.keep(key, known, request.length);
    } finally {
      this.current.clear();
    }
  }

  /** Its bytes are a view that keeps the whole request alive. */
  private keep(key: string, known: Known, requestBytes: number): void {
    if (requestBytes * KEPT_OF_A_REQUEST > MOST_KEPT_BYTES) return;
    this.forget(key);
    this.kept.set(key, { ...known, requestBytes });
    this.keptBytes += requestBytes;
    for (const oldest of this.kept.keys()) {
      if (this.kept.size <= MOST_KEPT && this.keptBytes <= MOST_KEPT_BYTES) break;
      this.forget(oldest);
    }
  }

  private forget(key: string): void {
    this.keptBytes -= this.kept.get(key)?.requestBytes ?? 0;
    this.kept.delete(key);
  }
}
