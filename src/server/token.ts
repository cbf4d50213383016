import { createHash, timingSafeEqual } from "node:crypto";
import * as grpc from "@grpc/grpc-js";

/** Turns away every Spark Connect call that lacks the token, before any of its messages is read. */
export function requireToken(token: string): grpc.ServerInterceptor {
  // Digests have one length, so the time a comparison takes says nothing about the token.
  const digest = (text: string) => createHash("sha256").update(text).digest();
  const expected = digest(`Bearer ${token}`);
  return ({ path }, call) => {
    const onReceiveMetadata = (metadata: grpc.Metadata, next: (metadata: grpc.Metadata) => void) => {
      const offered = String(metadata.get("authorization")[0]);
      if (path.startsWith("/grpc.health.") || timingSafeEqual(digest(offered), expected)) return next(metadata);
      call.sendStatus({
        code: grpc.status.UNAUTHENTICATED,
        details: "The token is missing or wrong. Add /;token=... to the URL.",
      });
    };
    return new grpc.ServerInterceptingCall(call, { start: (next) => next({ onReceiveMetadata }) });
  };
}
