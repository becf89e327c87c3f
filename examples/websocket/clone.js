// node clone.js FROM TO: serves the folder FROM on a WebSocket, and clones its `trunk` through it.
import { Connections } from "@souk/client";
import { sprout } from "@souk/repository";
import { createServer } from "@souk/server";
import { localTransport } from "@souk/transport";
import { listenWebSocket, webSocketMedium } from "./medium.js";

const [from, to] = process.argv.slice(2);
const listener = await listenWebSocket(createServer({ root: localTransport(from) }));

const connections = new Connections({ mediums: { "bzr+ws": webSocketMedium } });
const trunk = await connections.openBranch(`bzr+ws://127.0.0.1:${listener.port}/trunk`);
const { tip } = await sprout(trunk, to, connections);
console.log(`Branched ${tip.revno} revisions.`);

await connections.disconnect();
await listener.close();
