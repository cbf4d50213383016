import { existsSync } from "node:fs";

/** The file of one of the build's worker entry points. A thread cannot load TypeScript, so source code takes it too. */
export function workerFile(name: "kernel-worker" | "line-checker" | "sqlite-worker"): URL {
  const folder = import.meta.url.endsWith(".ts") ? "../../dist" : ".";
  return new URL(`${folder}/${name}.js`, import.meta.url);
}

/** False where a user's bundler has moved this code away from the files beside it. In CommonJS it then has no URL. */
export function hasOwnFiles(): boolean {
  return import.meta.url?.startsWith("file:") && existsSync(new URL("./simd.wasm", import.meta.url));
}
