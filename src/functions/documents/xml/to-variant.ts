import { LONG } from "../../../types/data-type.js";
import { powerOfTen } from "../../../types/decimal.js";
import type { VariantValue } from "../../../types/value.js";
import { exactType, parseInteger } from "../numbers.js";
import type { TextValues } from "../text-values.js";
import {
  encodeArray,
  encodeBoolean,
  encodeDecimal,
  encodeInteger,
  encodeNull,
  encodeString,
  VariantBuilder,
} from "../variant/builder.js";
import type { XmlElement } from "./nodes.js";
import type { XmlNaming } from "./options.js";

/** Past this exponent, no number fits a decimal. */
const LEAST_SCALE = -38;

/** An element becomes an object, or a plain value if it holds only text. A name that is used twice makes an array. */
export function xmlToVariant(naming: XmlNaming, texts: TextValues, caseSensitive: boolean) {
  const scalar = (written: string): Uint8Array => {
    if (written === naming.nullValue) return encodeNull();
    const text = naming.trimmed(written);
    const integer = parseInteger(text, LONG);
    if (integer !== undefined) return encodeInteger(BigInt(integer));
    const number = texts.exactNumber(text);
    if (number && number.scale >= LEAST_SCALE) {
      const [unscaled, scale] = [number.unscaled * powerOfTen(Math.max(-number.scale, 0)), Math.max(number.scale, 0)];
      if (exactType({ unscaled, scale }, { padded: true })) return encodeDecimal(unscaled, scale);
    }
    return /^(true|false)$/i.test(text) ? encodeBoolean(text.length === 4) : encodeString(text);
  };
  const encode = (element: XmlElement, builder: VariantBuilder): Uint8Array => {
    const members = new Map<string, { name: string; items: Uint8Array[] }>();
    naming.everyMember(element, (name, content) => {
      const key = caseSensitive ? name : name.toLowerCase();
      const member = members.get(key) ?? { name, items: [] };
      member.items.push(typeof content === "string" ? scalar(content) : encode(content, builder));
      members.set(key, member);
      return true;
    });
    const found = [...members.values()];
    if (found.every(({ name }) => name === naming.valueTag)) return found.at(0)?.items[0] ?? encodeNull();
    return builder.object(
      found.map(({ name, items }) => [builder.name(name), items.length > 1 ? encodeArray(items) : items[0]]),
    );
  };
  return (content: XmlElement | string): VariantValue => {
    const builder = new VariantBuilder();
    return builder.finish(typeof content === "string" ? scalar(content) : encode(content, builder));
  };
}
