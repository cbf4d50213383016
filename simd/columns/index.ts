// AssemblyScript routines that read and write text a whole column at a time. They take and give addresses, and
// src/functions/packed/ puts them together. Each leaves the values that it finds unusual to the ordinary implementation.

export { findStretch, gatherStretch, measureSlots, stretchSlot } from "./engine-strings";
export { crc32, hashedBytes, murmur3, xxhash64 } from "./hashes";
export { joinElements, joinFields } from "./joining";
export {
  dropNulls,
  jsonBooleans,
  jsonDoubles,
  jsonElements,
  jsonIntegers,
  jsonItems,
  jsonMembers,
  requireNested,
} from "./json-columns";
export { parseJson } from "./json-tape";
export { jsonSources, jsonTexts, markUnusualAt } from "./json-texts";
export { booleanTexts, floatingTexts, integerTexts } from "./number-texts";
export { quoteCsv, quoteJson } from "./quoting";
export { declinedTexts, gatherTexts, stringTexts, validityOf } from "./texts";
export { dateTexts, timestampTexts } from "./time-texts";
export { allocate, reset } from "./workspace";
