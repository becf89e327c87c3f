// node serve.js PORT: serves an empty table, which brz can push to and branch from.
import { listenTcp } from "@souk/medium";
import { createServer } from "@souk/server";
import { tableTransport } from "./table-backend.js";

const server = createServer({ root: tableTransport(), allowWrites: true });
const listener = await listenTcp(server, { port: Number(process.argv[2]) });
console.log(`serving ${listener.url}`);
