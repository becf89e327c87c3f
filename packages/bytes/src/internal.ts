// What Souk's other packages need, and programs should not rely on.

export { asBuffer } from "./as-buffer.ts";
export { inPieces } from "./chunk-queue.ts";
export { allEnded, awaitedLater, mapAtOnce, overlapped } from "./concurrency.ts";
export { connectionFailed } from "./connection-failed.ts";
