import { afterEach, beforeEach, vi } from "vitest";

/** Hides the machine's own keys and profiles from each test. */
export function isolateFromAws() {
  beforeEach(() => {
    for (const name of Object.keys(process.env)) if (name.startsWith("AWS_")) vi.stubEnv(name, undefined);
    vi.stubEnv("AWS_EC2_METADATA_DISABLED", "true");
    for (const name of ["AWS_CONFIG_FILE", "AWS_SHARED_CREDENTIALS_FILE"]) vi.stubEnv(name, "/nonexistent");
  });
  afterEach(() => vi.unstubAllEnvs());
}
