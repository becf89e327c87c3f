import type { Transport } from "../transport.ts";
import { decorate, withoutWrites } from "./decorate.ts";

/** The same files, where every write fails with `ReadOnly`, for clones too. */
export function readOnly(transport: Transport): Transport {
  return decorate(transport, withoutWrites);
}
