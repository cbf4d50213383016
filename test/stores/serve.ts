// Starts the servers that are named, prints their addresses as JSON, and stops them when standard input closes.
import { once } from "node:events";
import { startServers } from "./servers.js";

const names = process.argv.slice(2);
const { servers, stop } = await startServers(names.length > 0 ? names : undefined);
console.log(JSON.stringify(servers));
await Promise.race([once(process.stdin.resume(), "end"), once(process, "SIGTERM"), once(process, "SIGINT")]);
await stop();
process.stdin.destroy();
