export * from "./avro-functions.js";
export * from "./csv-functions.js";
export * from "./file-origin.js";
export * from "./json-functions.js";
export * from "./json-path-functions.js";
export * from "./variant-functions.js";
export * from "./xml-functions.js";
export * from "./xpath-functions.js";
