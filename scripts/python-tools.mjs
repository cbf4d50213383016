// Where Python and its tools are, on each system.
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const isWindows = process.platform === "win32";

export const systemPython = process.env.PYTHON ?? (isWindows ? "python" : "python3");

/** @param {string} environment the folder of a virtual environment */
export function programsIn(environment) {
  return join(environment, isWindows ? "Scripts" : "bin");
}

/** @param {string} environment */
export function pythonIn(environment) {
  return join(programsIn(environment), isWindows ? "python.exe" : "python");
}

/**
 * The path of a program from PyPI, which is installed under .cache/ on first use.
 * @param {string} name
 */
export function pythonTool(name) {
  const environment = fileURLToPath(new URL(`../.cache/tools/${name}`, import.meta.url));
  const program = join(programsIn(environment), isWindows ? `${name}.exe` : name);
  if (!existsSync(program)) {
    execFileSync(systemPython, ["-m", "venv", environment], { stdio: "inherit" });
    const install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile", name];
    execFileSync(pythonIn(environment), install, { stdio: "inherit" });
  }
  return program;
}
