// Both ends of a medium over WebSockets. Whatever can be a Node stream needs no more than this.
import { once } from "node:events";
import { pipeMedium, serveStreams } from "@souk/medium";
import { createWebSocketStream, WebSocket, WebSocketServer } from "ws";

/** The client's end. It is a `MediumScheme`, so `Connections` can use it for URLs. */
export function webSocketMedium({ host, port }) {
  return pipeMedium(() => {
    const stream = createWebSocketStream(new WebSocket(`ws://${host}:${port}/`));
    return { input: stream, output: stream };
  });
}

/** The server's end, on a free port of this machine. */
export async function listenWebSocket(handler, { onError = console.error } = {}) {
  const server = new WebSocketServer({
    host: "127.0.0.1",
    port: 0,
    // Any web page may open a WebSocket to any host. Only browsers send an origin.
    verifyClient: ({ origin }) => origin === undefined,
  });
  server.on("connection", (socket, request) => {
    const stream = createWebSocketStream(socket);
    serveStreams(handler, stream, stream, { address: request.socket.remoteAddress }).catch(onError);
  });
  await once(server, "listening");
  return { port: server.address().port, close: () => new Promise((done) => server.close(done)) };
}
