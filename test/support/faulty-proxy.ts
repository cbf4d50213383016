import { once } from "node:events";
import { createServer, request } from "node:http";
import { onTestFinished } from "vitest";

const SLOW_DOWN = "<Error><Code>SlowDown</Code><Message>Fewer requests, please.</Message></Error>";

/**
 * An HTTP proxy to a server on loopback, which lasts until the test ends. `proxy.fault` is asked about each request:
 * `throttle` answers 503, `refuse` drops the connection first, `stall` never answers, `lose` drops the connection once
 * the server has acted, and `cut` drops it halfway through the answer.
 */
export async function faultyProxy(endpoint, fault = (_request) => undefined) {
  const proxy = { endpoint: "", fault, requests: [], faults: [], bytesReturned: 0, mostAtOnce: 0 };
  let open = 0;
  const server = createServer((incoming, outgoing) => {
    const { method, url, headers } = incoming;
    const chosen = proxy.fault(incoming);
    proxy.requests.push({ method, url, headers });
    if (chosen) proxy.faults.push(chosen);
    proxy.mostAtOnce = Math.max(proxy.mostAtOnce, ++open);
    outgoing.on("close", () => open--);
    if (chosen === "stall") return;
    if (chosen === "refuse") return outgoing.destroy();
    if (chosen === "throttle") return incoming.resume().on("end", () => outgoing.writeHead(503).end(SLOW_DOWN));
    const upstream = request(endpoint, { method, path: url, headers }, async (answer) => {
      const body = Buffer.concat(await answer.toArray());
      if (chosen === "lose") return outgoing.destroy();
      const sent = chosen === "cut" ? body.subarray(0, body.length >> 1) : body;
      proxy.bytesReturned += sent.length;
      outgoing.writeHead(answer.statusCode, answer.headers);
      if (chosen === "cut" && body.length > 0) outgoing.write(sent, () => outgoing.destroy());
      else outgoing.end(sent);
    });
    incoming.pipe(upstream.on("error", () => outgoing.destroy()));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return Object.assign(proxy, { endpoint: `http://127.0.0.1:${server.address().port}` });
}

/** A seeded fault for about one request in four. */
export function unreliable(seed = 1) {
  const faults = ["throttle", "refuse", "lose", "cut"];
  let state = seed;
  return () => {
    state = (state * 48271) % 2147483647;
    return faults[state % 16];
  };
}
