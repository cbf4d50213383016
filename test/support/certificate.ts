import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";

/** Writes a self-signed certificate for localhost, and its key. */
export function certificateIn(folder) {
  const [cert, key] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  const request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -addext subjectAltName=DNS:localhost";
  // Builds for Windows often look for their settings where there are none.
  const config = join(folder, "openssl.cnf");
  writeFileSync(config, "[req]\ndistinguished_name = name\n[name]\n");
  execFileSync("openssl", [...request.split(" "), "-config", config, "-out", cert, "-keyout", key], {
    stdio: "ignore",
  });
  return { cert, key };
}
