// As much of Protocol Buffers as ORC's few messages need. Fields go by their numbers.
import { ByteReader } from "../../../functions/documents/bytes/byte-reader.js";
import { ByteWriter } from "../../../functions/documents/bytes/byte-writer.js";
import { invalidDocument } from "../../../functions/documents/malformed.js";

export const SUBJECT = "ORC file";

export const damaged = (reason: string) => invalidDocument(SUBJECT, `${reason}.`);

const [VARINT, FIXED_64, SIZED, FIXED_32] = [0, 1, 2, 5];

export class Message {
  private readonly fields = new Map<number, (number | Buffer)[]>();

  constructor(bytes: Buffer) {
    const input = new ByteReader(bytes, SUBJECT);
    while (input.remaining > 0) {
      const tag = input.varint();
      const values = this.fields.get(tag >>> 3) ?? [];
      this.fields.set(tag >>> 3, values);
      if ((tag & 7) === VARINT) values.push(unsigned(input));
      else if ((tag & 7) === SIZED) values.push(input.take(unsigned(input)));
      else if ((tag & 7) === FIXED_64 || (tag & 7) === FIXED_32) input.skip((tag & 7) === FIXED_64 ? 8 : 4);
      else throw damaged("a footer is damaged");
    }
  }

  number(field: number, byDefault = 0): number {
    return this.numbers(field).at(-1) ?? byDefault;
  }

  /** They may be packed into one run of bytes. */
  numbers(field: number): number[] {
    return (this.fields.get(field) ?? []).flatMap((value) => {
      if (typeof value === "number") return value;
      const [input, numbers] = [new ByteReader(value, SUBJECT), [] as number[]];
      while (input.remaining > 0) numbers.push(unsigned(input));
      return numbers;
    });
  }

  text(field: number): string {
    return this.texts(field).at(-1) ?? "";
  }

  texts(field: number): string[] {
    return this.runs(field).map(String);
  }

  messages(field: number): Message[] {
    return this.runs(field).map((bytes) => new Message(bytes));
  }

  private runs(field: number): Buffer[] {
    return (this.fields.get(field) ?? []).filter((value) => typeof value !== "number");
  }
}

function unsigned(input: ByteReader): number {
  const low = input.varint() >>> 0;
  return input.high === 0 ? low : (input.high >>> 0) * 2 ** 32 + low;
}

type FieldValue = number | string | Buffer;

/** A list stands for a repeated field, and a `Buffer` for a message. */
export function encodeMessage(
  fields: Readonly<Record<number, FieldValue | readonly FieldValue[] | undefined>>,
): Buffer {
  const output = new ByteWriter();
  for (const [field, values] of Object.entries(fields)) {
    for (const value of values === undefined ? [] : [values].flat()) {
      const bytes = typeof value === "number" ? undefined : Buffer.from(value);
      output.varint(Number(field) * 8 + (bytes ? SIZED : VARINT));
      output.varint(bytes?.length ?? Number(value));
      if (bytes) output.bytes(bytes);
    }
  }
  return output.take();
}
