export { parseText } from "./files/parse-text.js";
export { readSource } from "./reads.js";
export { isSourceName } from "./registry.js";
export { readStream } from "./stream-reads.js";
