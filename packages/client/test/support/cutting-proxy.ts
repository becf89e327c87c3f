import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { onTestFinished } from "vitest";

/** Where in a request its connection is cut. */
export type Cut = "during" | "after" | "mid-reply";

/** Relays to a port, and cuts the connection of the next requests as told. */
export async function cuttingProxy(target: number) {
  const sockets = new Set<Socket>();
  const cuts: Cut[] = [];
  let connections = 0;
  const server = createServer({ noDelay: true }, (near) => {
    connections++;
    const far = connect({ port: target, host: "127.0.0.1", noDelay: true });
    const cut = (socket: Socket, bytes = Buffer.alloc(0)) => {
      cuts.shift();
      near.removeAllListeners("data");
      far.removeAllListeners("data");
      socket.end(bytes, () => near.destroy());
    };
    for (const socket of [near, far]) {
      sockets.add(socket);
      socket.on("error", () => {}).on("close", () => [near, far].map((end) => end.destroy()));
    }
    near.on("data", (bytes) =>
      cuts[0] === "during" ? cut(far, bytes.subarray(0, 30)) : far.write(bytes),
    );
    let replied = 0;
    far.on("data", (bytes) => {
      if (cuts[0] === "after") return cut(near);
      replied = cuts[0] === "mid-reply" ? replied + bytes.length : 0;
      return replied > 200 ? cut(near, bytes.subarray(0, 200 - replied)) : near.write(bytes);
    });
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const dropAll = async () => {
    for (const socket of sockets) socket.destroy();
    await new Promise((done) => setTimeout(done, 50));
  };
  onTestFinished(async () => {
    server.close();
    await dropAll();
  });
  return {
    port: (server.address() as AddressInfo).port,
    cuts,
    dropAll,
    connections: () => connections,
  };
}
