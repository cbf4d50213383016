// These follow the methods of Sun's fdlibm, as the JVM does, to the last bit. V8's `Math` follows them too, but on arm64
// its compiler fuses a product and a sum into one rounding, which gives other bits. JavaScript's arithmetic never does.
export { exp, expm1 } from "./exponential.js";
export { acosh, asinh, cosh, sinh, tanh } from "./hyperbolic.js";
export { acos, asin, atan, atan2 } from "./inverse-circular.js";
export { log, log1p, log10 } from "./logarithm.js";
export { cubeRoot, power } from "./powers.js";
