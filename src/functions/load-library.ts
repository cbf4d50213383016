import { createRequire } from "node:module";

/**
 * Loads a CommonJS file from inside a kernel. The watchdog may stop a kernel at any point, as it does on a slow or busy
 * machine, and Node would then keep the half-loaded module for good.
 */
export function loadLibrary<Library>(path: string, from: string): Library {
  const require = createRequire(from);
  const file = require.resolve(path);
  if (require.cache[file]?.loaded === false) delete require.cache[file];
  return require(path);
}
