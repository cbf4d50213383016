/** The file of one of the build's worker entry points. A thread cannot load TypeScript, so source code takes it too. */
export function workerFile(name: "kernel-worker" | "line-checker"): URL {
  const folder = import.meta.url.endsWith(".ts") ? "../../dist" : ".";
  return new URL(`${folder}/${name}.js`, import.meta.url);
}
