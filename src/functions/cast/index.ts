export * from "./casts.js";
export * from "./not-null.js";
export * from "./storing.js";
export * from "./type-functions.js";
export { violation } from "./violations.js";
