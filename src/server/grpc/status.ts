/** How a call ends. `details` is a serialised `google.rpc.Status`. */
export interface GrpcStatus {
  readonly code: number;
  readonly message?: string;
  readonly details?: Uint8Array;
}

export const CODES = { ok: 0, notFound: 5, resourceExhausted: 8, unimplemented: 12, internal: 13, unauthenticated: 16 };

/** A failure that is gRPC's own business, with no Spark condition. */
export class GrpcError extends Error implements GrpcStatus {
  constructor(
    readonly code: number,
    message: string,
  ) {
    super(message);
  }
}

export function trailersOf({ code, message, details }: GrpcStatus): Record<string, string> {
  const trailers: Record<string, string> = { "grpc-status": String(code) };
  if (message) trailers["grpc-message"] = encodeURI(message.toWellFormed());
  if (details) trailers["grpc-status-details-bin"] = Buffer.from(details).toString("base64");
  return trailers;
}
