import { createHash, timingSafeEqual } from "node:crypto";
import type { IncomingHttpHeaders } from "node:http2";
import { CODES, GrpcError } from "./grpc/status.js";

/** Makes the check that turns away every Spark Connect call that lacks the token. */
export function requireToken(token: string): (headers: IncomingHttpHeaders) => void {
  // Digests have one length, so the time a comparison takes says nothing about the token.
  const digest = (text: string) => createHash("sha256").update(text).digest();
  const expected = digest(`Bearer ${token}`);
  return ({ ":path": path, authorization = "" }) => {
    if (path?.startsWith("/grpc.health.") || timingSafeEqual(digest(authorization), expected)) return;
    throw new GrpcError(CODES.unauthenticated, "The token is missing or wrong. Add /;token=... to the URL.");
  };
}
