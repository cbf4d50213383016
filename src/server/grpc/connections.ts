import {
  createSecureServer,
  createServer,
  type Http2SecureServer,
  type Http2Server,
  type Http2Session,
} from "node:http2";
import type { Socket } from "node:net";
import type { GrpcMethods } from "./methods.js";

export interface Certificate {
  readonly cert: Buffer;
  readonly key: Buffer;
}

const WINDOW_BYTES = 4 << 20;
const OPTIONS = {
  settings: { initialWindowSize: WINDOW_BYTES },
  // Node counts the responses that wait for a slow reader against these, and would then refuse new calls.
  maxSessionMemory: Number.MAX_SAFE_INTEGER,
  maxSendHeaderBlockLength: Number.MAX_SAFE_INTEGER,
};

/** Speaks HTTP/2 on the sockets that it is given. */
export class Connections {
  private readonly server: Http2Server | Http2SecureServer;
  private readonly sockets = new Set<Socket>();
  private readonly sessions = new Set<Http2Session>();

  constructor(methods: GrpcMethods, tls: Certificate | undefined) {
    this.server = tls ? createSecureServer({ ...OPTIONS, ...tls }) : createServer(OPTIONS);
    this.server.on("session", (session: Http2Session) => {
      this.sessions.add(session);
      session.setLocalWindowSize(WINDOW_BYTES);
      session.on("stream", (stream, headers) => methods.serve(stream, headers));
      session.on("close", () => this.sessions.delete(session));
    });
  }

  accept(socket: Socket): void {
    this.sockets.add(socket);
    socket.on("close", () => this.sockets.delete(socket));
    this.server.emit("connection", socket);
  }

  /** Takes no new calls, and resolves when those under way have ended. */
  async close(): Promise<void> {
    await Promise.all([...this.sessions].map((session) => new Promise<void>((resolve) => session.close(resolve))));
  }

  destroy(): void {
    for (const session of this.sessions) session.destroy();
    for (const socket of this.sockets) socket.destroy();
  }
}
