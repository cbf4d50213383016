/** What both kinds of session take. */
export interface SessionOptions {
  /** Settings to start with, such as `{ "spark.sql.session.timeZone": "UTC" }`. */
  readonly config?: Readonly<Record<string, string | number | boolean>>;
}

export interface LocalOptions extends SessionOptions {
  /** The folder in which tables and the catalog outlive the process. */
  readonly warehouse?: string | URL;
  /** The bytes that the engine may use before it spills to disk. */
  readonly memoryLimit?: number;
  /** Confines reads and writes to these folders, `s3a://` paths and `jdbc:` URLs. */
  readonly allowedPaths?: readonly (string | URL)[];
  /** Local folders that stand in for other places, such as `{ "s3a://bucket/": "fixtures" }`. */
  readonly mounts?: Readonly<Record<string, string>>;
  /** Told when a file seems to be read with the wrong options. By default `process.emitWarning`. */
  readonly onWarning?: (message: string) => void;
}

export interface ConnectOptions extends SessionOptions {
  /** A bearer token. A function is called for the first request, and again whenever the server rejects its token. */
  readonly token?: string | (() => string | Promise<string>);
  /** Turns TLS on. Give PEM text for a private authority, or for a client certificate and its key. */
  readonly tls?: {
    readonly ca?: string | Uint8Array;
    readonly cert?: string | Uint8Array;
    readonly key?: string | Uint8Array;
  };
  /** Sent with every request. */
  readonly headers?: Readonly<Record<string, string>>;
  readonly retry?: RetryOptions;
  /** How long `connect` waits for the server's first answer. By default 30 000. */
  readonly connectTimeoutMs?: number;
}

/** How a session rides out a lost connection. Each wait is about twice the one before. */
export interface RetryOptions {
  /** Failures in a row after which a request gives up. By default 7, which take about six seconds. */
  readonly maxRetries?: number;
  /** By default 50. */
  readonly initialDelayMs?: number;
  /** By default 30 000. */
  readonly maxDelayMs?: number;
}

/** What every action takes. */
export interface ActionOptions {
  /** Aborting interrupts the query on the server, and the action throws the signal's reason. */
  readonly signal?: AbortSignal;
  /** Called every few seconds while a query runs. */
  readonly onProgress?: (progress: Progress) => void;
}

export interface Progress {
  readonly operationId: string;
  readonly totalTasks: number;
  readonly completedTasks: number;
  readonly runningTasks: number;
  readonly bytesRead: number;
}
