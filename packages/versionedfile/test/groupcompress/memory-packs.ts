import { SoukError } from "@souk/bytes";
import { IndexBuilder } from "../../src/index.ts";

let serial = 0;

/** One pack in memory. A body's offset is where it would lie in a file without framing. */
export class MemoryPack {
  file = `pack-${++serial}`;
  identity = undefined;
  bodies = new Map();
  size = 0;
  reads = 0;
  gone = false;

  constructor(shape) {
    this.index = new IndexBuilder(shape);
  }

  async *read(ranges) {
    if (this.gone) throw new SoukError("NoSuchFile", "gone", { path: this.file });
    this.reads++;
    yield ranges.map(({ offset }) => this.bodies.get(offset));
  }

  async append(bodies) {
    return bodies.map((pieces) => {
      const body = Buffer.concat(pieces);
      this.bodies.set(this.size, body);
      this.size += body.length;
      return { offset: this.size - body.length, length: body.length };
    });
  }

  addEntries(entries) {
    this.index.add(entries);
  }
}

/** A `PackAccess` that is always inside a write group. */
export class MemoryPacks {
  sealed = [];

  constructor({ keyWidth = 1, hasGraph = true } = {}) {
    this.shape = { keyWidth, referenceLists: hasGraph ? 1 : 0 };
    this.appender = new MemoryPack(this.shape);
  }

  async parts() {
    return this.appender.size > 0 ? [...this.sealed, this.appender] : this.sealed;
  }

  async reload(stale) {
    return stale.some((pack) => !this.sealed.includes(pack));
  }

  /** Finishes the pack that is being written, and starts another. */
  seal() {
    const pack = this.appender;
    pack.identity = pack.file;
    this.sealed = [...this.sealed, pack];
    this.appender = new MemoryPack(this.shape);
    return pack;
  }
}
