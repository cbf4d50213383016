import { randomUUID } from "node:crypto";
import { create, type MessageInitShape } from "@bufbuild/protobuf";
import * as pb from "../../../gen/spark/connect/base_pb.js";
import { checkedMessage } from "../arguments.js";
import { clientError } from "../spark-error.js";
import { toSparkError } from "./failure.js";
import { Backoff, type RetryPolicy } from "./retry.js";
import { isFailedCall, type Transport } from "./transport.js";

/** What the sessions that were opened from one another share. */
export interface Endpoint {
  readonly transport: Transport;
  /** The host and port, or undefined for this process. */
  readonly target: string | undefined;
  readonly userId: string;
  readonly clientType: string;
  readonly retry: RetryPolicy;
  /** The last of them to stop closes the transport. */
  readonly connections: Set<Connection>;
}

type Analysis = NonNullable<MessageInitShape<typeof pb.AnalyzePlanRequestSchema>["analyze"]>;
type AnalysisResults = { [Result in pb.AnalyzePlanResponse["result"] as Result["case"] & string]: Result["value"] };
type ConfigOperation = MessageInitShape<typeof pb.ConfigRequest_OperationSchema>["opType"];
type Send<Response> = (transport: Transport, signal: AbortSignal) => Promise<Response>;

const COURTESY_TIMEOUT_MS = 5000;

/** One session's side of the protocol: its ids, its retries, and errors as users get them. */
export class Connection {
  readonly tags = new Set<string>();
  private serverSideSessionId: string | undefined;
  private readonly running = new Set<AbortController>();
  private readonly courtesies = new Set<Promise<unknown>>();
  private stopped: Promise<void> | undefined;

  constructor(
    readonly endpoint: Endpoint,
    readonly sessionId: string = randomUUID(),
  ) {
    endpoint.connections.add(this);
  }

  /** The fields by which every request names its session. */
  get identity() {
    const { userId, clientType } = this.endpoint;
    const { sessionId, serverSideSessionId: clientObservedServerSideSessionId } = this;
    return { sessionId, userContext: { userId }, clientType, clientObservedServerSideSessionId };
  }

  async analyze<Kind extends keyof AnalysisResults>(analyze: Analysis & { case: Kind }, signal?: AbortSignal) {
    const request = checkedMessage(
      pb.AnalyzePlanRequestSchema,
      create(pb.AnalyzePlanRequestSchema, { ...this.identity, analyze }),
    );
    const { result } = await this.call((transport, signal) => transport.analyzePlan(request, signal), signal);
    if (result.case !== analyze.case) throw clientError("MALFORMED_RESPONSE", `The server gave no ${analyze.case}.`);
    return result.value as AnalysisResults[Kind];
  }

  config(opType: ConfigOperation, signal?: AbortSignal): Promise<pb.ConfigResponse> {
    const request = checkedMessage(
      pb.ConfigRequestSchema,
      create(pb.ConfigRequestSchema, { ...this.identity, operation: { opType } }),
    );
    return this.call((transport, signal) => transport.config(request, signal), signal);
  }

  /** Makes a request that is safe to repeat. */
  async call<Response extends { serverSideSessionId: string }>(send: Send<Response>, outer?: AbortSignal) {
    const { signal, end } = this.begin(outer);
    const backoff = new Backoff(this.endpoint.retry);
    try {
      for (;;) {
        try {
          return this.noted(await send(this.endpoint.transport, signal));
        } catch (error) {
          await backoff.after(error, signal);
        }
      }
    } catch (error) {
      throw await this.failure(error, signal);
    } finally {
      end();
    }
  }

  /** Tries once, briefly, to tell the server something that it would find out in time anyway. */
  courtesy<Response>(send: Send<Response>): Promise<Response | undefined> {
    const sent = send(this.endpoint.transport, AbortSignal.timeout(COURTESY_TIMEOUT_MS)).catch(() => undefined);
    this.courtesies.add(sent);
    return sent.finally(() => this.courtesies.delete(sent));
  }

  checkOpen(): void {
    if (this.stopped) throw sessionStopped();
  }

  /** A signal for one request, which `outer` and the end of the session both abort. */
  begin(outer: AbortSignal | undefined): { signal: AbortSignal; end(): void } {
    this.checkOpen();
    outer?.throwIfAborted();
    const controller = new AbortController();
    const abort = () => controller.abort(outer?.reason);
    outer?.addEventListener("abort", abort);
    this.running.add(controller);
    const end = () => {
      outer?.removeEventListener("abort", abort);
      this.running.delete(controller);
    };
    return { signal: controller.signal, end };
  }

  /** Later requests carry the server's own id for the session, so that it can refuse them once it has lost its state. */
  noted<Response extends { serverSideSessionId: string }>(response: Response): Response {
    this.serverSideSessionId ??= response.serverSideSessionId || undefined;
    return response;
  }

  /** What to throw to the user. */
  async failure(error: unknown, signal: AbortSignal): Promise<unknown> {
    if (signal.aborted) return signal.reason;
    if (!isFailedCall(error)) return error;
    return toSparkError(error, this.endpoint.target ?? "the local session", (errorId) => {
      const request = create(pb.FetchErrorDetailsRequestSchema, { ...this.identity, errorId });
      return this.courtesy((transport, signal) => transport.fetchErrorDetails(request, signal));
    });
  }

  /** `release: false` leaves the session's state on the server. */
  stop({ release = true } = {}): Promise<void> {
    this.stopped ??= this.shutDown(release);
    return this.stopped;
  }

  private async shutDown(release: boolean): Promise<void> {
    for (const controller of this.running) controller.abort(sessionStopped());
    await Promise.all(this.courtesies);
    const request = create(pb.ReleaseSessionRequestSchema, this.identity);
    if (release) await this.courtesy((transport, signal) => transport.releaseSession(request, signal));
    const { connections, transport } = this.endpoint;
    connections.delete(this);
    if (connections.size === 0) await transport.close();
  }
}

function sessionStopped() {
  return clientError("SESSION_STOPPED", "The session has been stopped.");
}
