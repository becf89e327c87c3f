// Plain JavaScript, because the benchmarks use it too.
import { once } from "node:events";
import { createServer, request } from "node:http";
import { buffer } from "node:stream/consumers";

/**
 * An HTTP server on loopback that hands each request to `handle(call, forward)`. `forward(port)`
 * passes it on to another loopback port and gives the reply. What `handle` returns is sent back: a
 * reply `{ status, headers, body }`, which `cutAt` breaks off, or nothing to drop the connection.
 */
export async function startRelay(handle) {
  const server = createServer(async (incoming, outgoing) => {
    const { method, url, headers } = incoming;
    try {
      const call = { method, url, headers, body: await buffer(incoming) };
      const reply = await handle(call, (port) => forward(call, port));
      if (!reply) return void outgoing.destroy();
      outgoing.writeHead(reply.status, reply.headers);
      if (reply.cutAt === undefined) outgoing.end(reply.body);
      else outgoing.write(reply.body.subarray(0, reply.cutAt), () => outgoing.destroy());
    } catch {
      outgoing.destroy();
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  return {
    port,
    url: `http://127.0.0.1:${port}`,
    stop: () => server.close().closeAllConnections(),
  };
}

async function forward({ method, url, headers, body }, port) {
  const sent = request({ host: "127.0.0.1", port, method, path: url, headers }).end(body);
  const [reply] = await once(sent, "response");
  return { status: reply.statusCode, headers: reply.headers, body: await buffer(reply) };
}
