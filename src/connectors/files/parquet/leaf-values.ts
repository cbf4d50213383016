import { floorDivide } from "../../../types/datetime/micros.js";
import { asBuffer, decodeUtf8 } from "../../../types/utf8.js";
import type { Present } from "../../../types/value.js";
import { damaged } from "./footer.js";
import { bytesOf, type Raw } from "./raw-rows.js";
import type { StoredLeaf } from "./stored-type.js";

/** Gives a physical value, which is not NULL, as one of the leaf's own type. */
export function leafReader(stored: StoredLeaf): (raw: Raw) => Present {
  const { type, physical } = stored;
  switch (type.kind) {
    case "string":
      return (raw) => decodeUtf8(bytesOf(raw));
    case "binary":
      return bytesOf;
    case "decimal":
      // Only an unsigned number needs more digits than 64 bits hold.
      if (physical === "INT64" && type.precision > 18) return (raw) => BigInt.asUintN(64, integerOf(raw));
      return (raw) => (raw instanceof Uint8Array ? bigEndian(raw) : integerOf(raw));
    case "long":
      return physical === "INT32" ? (raw) => BigInt.asUintN(32, integerOf(raw)) : integerOf;
    case "timestamp":
    case "timestampNtz":
      return microsReader(stored);
    default:
      return (raw) => {
        if (typeof raw === "number" || typeof raw === "boolean") return raw;
        throw damaged();
      };
  }
}

export function microsReader({ physical, inMillis }: StoredLeaf): (raw: Raw) => bigint {
  if (physical === "INT96") return (raw) => floorDivide(integerOf(raw), 1000n);
  return inMillis ? (raw) => integerOf(raw) * 1000n : integerOf;
}

function integerOf(raw: Raw): bigint {
  if (typeof raw === "bigint") return raw;
  if (Number.isInteger(raw)) return BigInt(Number(raw));
  throw damaged();
}

export function uuidText(bytes: Uint8Array): string {
  return asBuffer(bytes)
    .toString("hex")
    .replace(/(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

export function bigEndian(bytes: Uint8Array): bigint {
  return BigInt.asIntN(
    8 * bytes.length,
    bytes.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n),
  );
}
