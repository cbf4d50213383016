import { startServers } from "./servers.js";

/** `EMBERLINE_STORES` takes the line that `serve.ts` prints, to use servers that are running already. */
export default async function setup({ provide }) {
  const given = process.env.EMBERLINE_STORES;
  const { servers, stop } = given ? { servers: JSON.parse(given) } : await startServers();
  provide("servers", servers);
  return stop;
}
