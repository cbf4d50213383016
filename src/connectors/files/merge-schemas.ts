import { sparkException } from "../../errors/query-error.js";
import { arrayType, type DataType, decimalType, mapType, sameType, structType } from "../../types/data-type.js";
import type { Settings } from "../../types/settings.js";
import { quoteType } from "../../types/type-names.js";
import { indexOfName } from "./column-names.js";

/** For the option `mergeSchema`: a schema with the fields of both. */
export function mergeSchemas(first: DataType, second: DataType, settings: Settings): DataType {
  const merge = (a: DataType, b: DataType): DataType => {
    if (a.kind === "array" && b.kind === "array") return arrayType(merge(a.element, b.element));
    if (a.kind === "map" && b.kind === "map") return mapType(merge(a.key, b.key), merge(a.value, b.value));
    if (a.kind === "struct" && b.kind === "struct") {
      const fields = [...a.fields];
      const names = fields.map(({ name }) => name);
      for (const member of b.fields) {
        const at = indexOfName(names, member.name, settings);
        if (at < 0) fields.push(member);
        else fields[at] = { ...fields[at], type: merge(fields[at].type, member.type) };
      }
      return { ...a, ...structType(fields) };
    }
    if (a.kind === "decimal" && b.kind === "decimal" && a.scale === b.scale) {
      return decimalType(Math.max(a.precision, b.precision), a.scale);
    }
    if (sameType(a, b)) return a;
    const [left, right] = [quoteType(first), quoteType(second)];
    throw sparkException("CANNOT_MERGE_SCHEMAS", `The files disagree: one has ${left} and another ${right}.`, {
      left,
      right,
    });
  };
  return merge(first, second);
}
