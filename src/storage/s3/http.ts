// Node's `fetch` would not do: it unpacks objects that are stored with a Content-Encoding, and follows redirects.
import http, { type IncomingMessage } from "node:http";
import https from "node:https";

const AGENTS = { "http:": new http.Agent({ keepAlive: true }), "https:": new https.Agent({ keepAlive: true }) };

export interface HttpRequest {
  readonly method: string;
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Uint8Array | undefined;
  /** How long the connection may be silent. */
  readonly timeoutMs: number;
}

/** Resolves once the headers have come. Reading the body fails if it is cut short. */
export function exchange({ method, url, headers, body, timeoutMs }: HttpRequest): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const [client, agent] = url.protocol === "https:" ? [https, AGENTS["https:"]] : [http, AGENTS["http:"]];
    const length = method === "PUT" || method === "POST" ? { "content-length": String(body?.length ?? 0) } : {};
    const options = { method, agent, timeout: timeoutMs, headers: { ...headers, ...length } };
    const request = client.request(url, options, resolve);
    request.on("timeout", () => request.destroy(Object.assign(new Error("It timed out"), { code: "ETIMEDOUT" })));
    request.on("error", reject);
    request.end(body);
  });
}

export async function bodyText(response: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  for await (const chunk of response) chunks.push(chunk);
  return Buffer.concat(chunks).toString();
}
