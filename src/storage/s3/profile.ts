import { readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

type Section = Record<string, string | undefined>;

export function profileName(): string {
  return process.env.AWS_PROFILE || process.env.AWS_DEFAULT_PROFILE || "default";
}

/** The entries of the chosen profile in AWS's two files. They are read anew each time, since tools renew the keys. */
export function awsProfile(): Section {
  const { AWS_CONFIG_FILE, AWS_SHARED_CREDENTIALS_FILE } = process.env;
  const name = profileName();
  const config = AWS_CONFIG_FILE || join(homedir(), ".aws", "config");
  const credentials = AWS_SHARED_CREDENTIALS_FILE || join(homedir(), ".aws", "credentials");
  return {
    ...section(config, name === "default" ? [name, `profile ${name}`] : [`profile ${name}`]),
    ...section(credentials, [name]),
  };
}

function section(file: string, titles: readonly string[]): Section {
  const entries: Section = {};
  let isInside = false;
  for (const line of linesOf(file)) {
    const title = /^\s*\[(.*?)\]/.exec(line)?.[1];
    if (title !== undefined) isInside = titles.includes(title.trim().replace(/\s+/, " "));
    const [, key, value] = /^\s*(\w+)\s*=(.*)/.exec(line) ?? [];
    if (isInside && key) entries[key.toLowerCase()] = value.replace(/\s[#;].*/, "").trim();
  }
  return entries;
}

function linesOf(file: string): string[] {
  try {
    return readFileSync(file, "utf8").split(/\r?\n/);
  } catch {
    return [];
  }
}
