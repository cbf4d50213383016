import type { DataType } from "../../../types/data-type.js";
import type { TimeSpelling } from "../plain/times.js";
import { hex, valuePattern } from "../plain/values.js";

/** The keys that some records have, in the one order that they keep. A fixed order rules out repeated keys. */
export interface Shape {
  members?: [name: string, shape: Shape][];
  element?: Shape;
}

const MOST_DEPTH = 20;

/** Undefined if a line is not JSON. */
export function shapeOf(lines: readonly string[]): Shape | undefined {
  const root: Shape = {};
  try {
    for (const line of lines) widen(root, JSON.parse(line), 0);
    return root;
  } catch {
    return undefined;
  }
}

function widen(shape: Shape, value: unknown, depth: number): void {
  if (typeof value !== "object" || value === null || depth > MOST_DEPTH) return;
  if (Array.isArray(value)) {
    shape.element ??= {};
    for (const item of value) widen(shape.element, item, depth + 1);
    return;
  }
  shape.members ??= [];
  let next = 0;
  for (const [key, member] of Object.entries(value)) {
    let at = shape.members.findIndex(([name]) => name === key);
    if (at < 0) {
      at = next;
      shape.members.splice(at, 0, [key, {}]);
    }
    widen(shape.members[at][1], member, depth + 1);
    next = at + 1;
  }
}

const HEX = "[0-9a-fA-F]";
const UNICODE = String.raw`u(?![dD][89a-fA-F])${HEX}{4}|u[dD][89abAB]${HEX}{2}\\u[dD][c-fC-F]${HEX}{2}`;
const STRING = String.raw`"[^"\\\0-\x1f]*(?:\\(?:["\\/bfnrt]|${UNICODE})[^"\\\0-\x1f]*)*"`;
/** JSON allows no leading zeros, and the readers disagree about the integer -0. */
const UNPADDED = String.raw`(?!-?0\d|-0(?!\.))`;
const SCALAR = String.raw`${STRING}|true|false|${UNPADDED}-?\d{1,30}(?:\.\d{1,30})?(?:[eE][+-]?\d\d?)?`;
const NEVER = "[]";

export interface PatternRules {
  readonly times: TimeSpelling;
  /** Whether values that the type has no place for may be anything. If not, they may only be absent. */
  readonly allowsOthers: boolean;
}

/** A line with one object of this shape, whose values fit the type. */
export function linePattern(shape: Shape, type: DataType, rules: PatternRules): string {
  const pattern = (part: Shape, partType: DataType | undefined): string => {
    if (partType) return `(?:null|${typed(part, partType)})`;
    if (!rules.allowsOthers) return NEVER;
    const nested = [part.members && object(part, undefined), part.element && array(part, undefined)];
    return `(?:${["null", SCALAR, ...nested.filter(Boolean)].join("|")})`;
  };
  const object = ({ members = [] }: Shape, struct: DataType | undefined) => {
    const fields = struct?.kind === "struct" ? struct.fields : [];
    const parts = members.map(([key, member]) => {
      const value = pattern(member, fields.find(({ name }) => name === key)?.type);
      return String.raw`(?:${hex(JSON.stringify(key))}: ?${value}(?:, ?(?=")|(?=\})))?`;
    });
    return String.raw`\{${parts.join("")}\}`;
  };
  const array = ({ element = {} }: Shape, elementType: DataType | undefined) =>
    String.raw`\[(?:${pattern(element, elementType)}(?:, ?(?!\])|(?=\])))*\]`;
  const typed = (part: Shape, partType: DataType): string => {
    switch (partType.kind) {
      case "struct":
        return object(part, partType);
      case "array":
        return array(part, partType.element);
      case "string":
        return STRING;
      case "boolean":
        return "true|false";
      case "byte":
      case "short":
      case "integer":
      case "long":
      case "double":
        return `${UNPADDED}(?:${valuePattern(partType, rules.times)})`;
      case "date":
      case "timestamp":
      case "timestampNtz": {
        // Only whole columns are converted after the scan.
        const isColumn = shape.members?.some(([, member]) => member === part);
        const value = (isColumn || rules.times.scannedType(partType) === partType) && rules.times.pattern(partType);
        return value ? `"(?:${value})"` : NEVER;
      }
      default:
        return NEVER;
    }
  };
  return String.raw`${object(shape, type)}\r?\n`;
}
