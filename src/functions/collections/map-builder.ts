import { runtimeError } from "../../errors/query-error.js";
import type { Invocation } from "../../plan/expression.js";
import { isCollated } from "../../types/collation/collated-types.js";
import { containsType, type DataType, isFloating } from "../../types/data-type.js";
import { type HashKey, hashKey } from "../../types/ordering.js";
import { isEnabled } from "../../types/settings.js";
import { quoteType } from "../../types/type-names.js";
import type { MapValue, Row, Value } from "../../types/value.js";
import type { CallBinder } from "../definition.js";
import { mapOf } from "./operands.js";

const POLICY = "spark.sql.mapKeyDedupPolicy";

/** Makes the call's result from keys and values, by the session's rule for a key that comes twice. */
export function mapBuilder(call: Pick<Invocation, "type" | "settings">): (keys: Row, values: Row) => MapValue {
  const keyType = mapOf(call).key;
  const identify = hashKey(keyType);
  const lastWins = call.settings.overrides[POLICY]?.toUpperCase() === "LAST_WIN";
  const oneZero = isFloating(keyType) && !isEnabled(call.settings, "spark.sql.legacy.disableMapKeyNormalization");
  return (givenKeys, givenValues) => {
    const positions = new Map<HashKey, number>();
    const keys: Value[] = [];
    const values: Value[] = [];
    givenKeys.forEach((key, i) => {
      if (key === null) throw runtimeError("NULL_MAP_KEY", "A map key cannot be NULL.");
      const identity = identify(key);
      const position = positions.get(identity);
      if (position === undefined) {
        positions.set(identity, keys.push(oneZero && key === 0 ? 0 : key) - 1);
        values.push(givenValues[i]);
      } else if (lastWins) {
        values[position] = givenValues[i];
      } else {
        throw duplicateKey(String(Array.isArray(key) ? `[${key}]` : key));
      }
    });
    return { keys, values };
  };
}

function duplicateKey(key: string) {
  const detail = `The map key ${key} comes twice. To keep the last value, set ${POLICY} to LAST_WIN.`;
  return runtimeError("DUPLICATED_MAP_KEY", detail, { key, mapKeyDedupPolicy: `"${POLICY}"` });
}

export function checkMapKey(type: DataType, binder: CallBinder): void {
  if (!containsType(type, ({ kind }) => kind === "map" || kind === "variant")) return;
  const keyType = quoteType(type);
  throw binder.mismatch("INVALID_MAP_KEY_TYPE", `A map cannot have keys of type ${keyType}.`, { keyType });
}

/** Finds a key's position among a map's keys, or gives -1. */
export function keyFinder(type: DataType): (keys: Row, key: Value) => number {
  const identify = hashKey(type);
  return (keys, key) => {
    if (typeof key !== "object" && !isCollated(type) && !Number.isNaN(key)) return keys.indexOf(key);
    const identity = identify(key);
    return keys.findIndex((candidate) => Object.is(identify(candidate), identity));
  };
}
