import { realpathSync } from "node:fs";
import { createRequire } from "node:module";

/** The name that Java gives this machine's zone: a known one if there is one, or else the present offset from GMT. */
export function findHostZone(isKnown: (name: string) => boolean): string {
  const name = nameInEnvironment() ?? systemZone();
  // In TZ, UTC+3 is three hours behind UTC, where a zone id of that spelling is ahead.
  return name && /^(?!UTC?[+-])[A-Z]/.test(name) && isKnown(name) ? name : presentOffset();
}

function nameInEnvironment(): string | undefined {
  const { TZ } = process.env;
  if (TZ !== "") return TZ?.replace(/^:?(posix\/)?/, "");
  // Java takes an empty TZ for none, and Intl for an unknown zone.
  return ifPossible(() => realpathSync("/etc/localtime").split("zoneinfo/")[1]);
}

/** Asking Intl for the zone's name takes some 20 ms, which hosts that keep UTC need not pay. */
function systemZone(): string | undefined {
  const keepsUtc = /GMT\+0000 \((Coordinated Universal Time|UTC)\)$/.test(new Date().toString());
  return keepsUtc ? "UTC" : new Intl.DateTimeFormat().resolvedOptions().timeZone;
}

/** `date` is asked first because Node reads rules such as IST-5:30 as UTC. */
function presentOffset(): string {
  const { execFileSync }: typeof import("node:child_process") = createRequire(import.meta.url)("node:child_process");
  const printed = ifPossible(() => execFileSync("/bin/date", ["+GMT%z"], { encoding: "utf8" }));
  const [, hours, minutes] = /GMT([+-]\d\d)(\d\d)/.exec(printed ?? new Date().toString()) ?? [];
  return Number(hours) || Number(minutes) ? `GMT${hours}:${minutes}` : "GMT";
}

function ifPossible(read: () => string | undefined): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
