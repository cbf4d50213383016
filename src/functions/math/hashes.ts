import { internalError, unsupported } from "../../errors/query-error.js";
import { containsType, type DataType, INTEGER, LONG } from "../../types/data-type.js";
import { signedBytes } from "../../types/integers.js";
import { isEnabled } from "../../types/settings.js";
import { quoteName } from "../../types/type-names.js";
import { asBuffer, encodeUtf8 } from "../../types/utf8.js";
import type { CalendarInterval, MapValue, Row, Value } from "../../types/value.js";
import { type ScalarFunction, scalar } from "../definition.js";
import { repeated } from "../parameters.js";
import { murmur3Bytes, murmur3Int, murmur3Long, murmur3Text } from "./murmur3.js";
import { packedHash } from "./packed-hashes.js";
import { xxhash64Bytes, xxhash64Int, xxhash64Long } from "./xxhash64.js";

interface Algorithm<Hash> {
  readonly seed: Hash;
  int(value: number, seed: Hash): Hash;
  long(value: bigint, seed: Hash): Hash;
  bytes(value: Buffer, seed: Hash): Hash;
  text?(value: string, seed: Hash): Hash;
  /** Spark's interpreter hashes the days of a calendar interval, and its generated code does not. */
  readonly countsDays?: boolean;
}

/** Each value is hashed with the hash so far as its seed. NULL leaves that as it is. */
type Hasher<Hash> = (value: Value, seed: Hash) => Hash;

const SEED = 42;
const MOST_DIGITS_IN_LONG = 18;
const bits = new DataView(new ArrayBuffer(8));

function floatBits(value: number): number {
  bits.setFloat32(0, value + 0);
  return Number.isNaN(value) ? 0x7fc00000 : bits.getInt32(0);
}

function doubleBits(value: number): bigint {
  bits.setFloat64(0, value + 0);
  return Number.isNaN(value) ? 0x7ff8000000000000n : bits.getBigInt64(0);
}

function hasher<Hash>(type: DataType, algorithm: Algorithm<Hash>): Hasher<Hash> {
  const hash = presentHasher(type, algorithm) as Hasher<Hash>;
  return (value, seed) => (value === null ? seed : hash(value, seed));
}

function rowHasher<Hash>(types: readonly DataType[], algorithm: Algorithm<Hash>): (row: Row, seed: Hash) => Hash {
  const members = types.map((type) => hasher(type, algorithm));
  return (row, seed) => {
    let hash = seed;
    for (let i = 0; i < members.length; i++) hash = members[i](row[i], hash);
    return hash;
  };
}

function presentHasher<Hash>(type: DataType, algorithm: Algorithm<Hash>): (value: never, seed: Hash) => Hash {
  const { int, long, bytes } = algorithm;
  switch (type.kind) {
    case "null":
    case "boolean":
      return (value: boolean, seed) => int(Number(value), seed);
    case "byte":
    case "short":
    case "integer":
    case "date":
    case "yearMonthInterval":
      return int;
    case "long":
    case "time":
    case "timestamp":
    case "timestampNtz":
    case "dayTimeInterval":
      return long;
    case "float":
      return (value: number, seed) => int(floatBits(value), seed);
    case "double":
      return (value: number, seed) => long(doubleBits(value), seed);
    case "decimal":
      return type.precision <= MOST_DIGITS_IN_LONG ? long : (value: bigint, seed) => bytes(signedBytes(value), seed);
    case "string":
      return algorithm.text ?? ((value: string, seed) => bytes(encodeUtf8(value), seed));
    case "binary":
      return (value: Uint8Array, seed) => bytes(asBuffer(value), seed);
    case "calendarInterval":
      return ({ months, days, micros }: CalendarInterval, seed) =>
        int(months, algorithm.countsDays ? int(days, long(micros, seed)) : long(micros, seed));
    case "array": {
      const element = hasher(type.element, algorithm);
      return (items: Row, seed) => items.reduce<Hash>((hash, item) => element(item, hash), seed);
    }
    case "map": {
      const entry = rowHasher([type.key, type.value], algorithm);
      return ({ keys, values }: MapValue, seed) =>
        keys.reduce<Hash>((hash, key, i) => entry([key, values[i]], hash), seed);
    }
    case "struct":
      return rowHasher(
        type.fields.map((member) => member.type),
        algorithm,
      );
    case "geometry":
    case "geography":
      throw unsupported(`the hash of a ${type.kind}`);
    case "variant":
      throw internalError("A variant has no hash.");
  }
}

function hashFunction<Hash extends number | bigint>(
  algorithm: Algorithm<Hash>,
  signature: Pick<ScalarFunction, "name" | "doc" | "example" | "returns" | "compilePacked">,
): ScalarFunction {
  return scalar({
    ...signature,
    params: { values: repeated("any", 1) },
    coerce(args, binder) {
      const allowsMaps = isEnabled(binder.settings, "spark.sql.legacy.allowHashOnMapType");
      for (const kind of allowsMaps ? ["variant"] : ["map", "variant"]) {
        if (!args.some((arg) => containsType(arg.type, (type) => type.kind === kind))) continue;
        const detail = `Equal values of a ${kind} type could hash differently.`;
        throw binder.mismatch(`HASH_${kind.toUpperCase()}_TYPE`, detail, { functionName: quoteName(signature.name) });
      }
      return args;
    },
    nullable: false,
    takes: "nullable",
    compile({ args, interpreted }) {
      const hashRow = rowHasher(
        args.map((arg) => arg.type),
        interpreted ? { ...algorithm, countsDays: true } : algorithm,
      );
      return (...values: Value[]) => hashRow(values, algorithm.seed);
    },
    interpreted: (call) =>
      call.args.some(({ type }) => containsType(type, ({ kind }) => kind === "calendarInterval"))
        ? { ...call, interpreted: true }
        : undefined,
  });
}

export const hash = hashFunction(
  { seed: SEED, int: murmur3Int, long: murmur3Long, bytes: murmur3Bytes, text: murmur3Text },
  {
    name: "hash",
    doc: "The 32-bit Murmur3 hash of the values.",
    example: ["hash(1)", "-559580957"],
    returns: INTEGER,
    compilePacked: packedHash("murmur3", (length) => new Int32Array(length).fill(SEED)),
  },
);

export const xxhash64 = hashFunction(
  { seed: BigInt(SEED), int: xxhash64Int, long: xxhash64Long, bytes: xxhash64Bytes },
  {
    name: "xxhash64",
    doc: "The 64-bit xxHash of the values.",
    example: ["xxhash64(1)", "-6698625589789238999"],
    returns: LONG,
    compilePacked: packedHash("xxhash64", (length) => new BigInt64Array(length).fill(BigInt(SEED))),
  },
);
