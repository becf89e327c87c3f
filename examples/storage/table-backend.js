// Storage in one flat table, as in a key-value store: a row for each path. The table here is a Map.
import { collectBytes } from "@souk/bytes";
import { createTransport, escapePath, fileError } from "@souk/transport";

const FOLDER = Symbol("folder");
const MAX_ROW_BYTES = 2 ** 30;
const parentOf = (path) => path.slice(0, Math.max(path.lastIndexOf("/"), 0));

function fail(code, path) {
  throw fileError(code, escapePath(path));
}

/** Eight methods. `createTransport` derives the rest: ranges, atomic puts, appends, copies, walks. */
export class TableBackend {
  url = "table:///";
  capabilities = { local: true };
  #rows = new Map([["", FOLDER]]);

  #row(path) {
    return this.#rows.get(path) ?? fail("NoSuchFile", path);
  }

  #file(path) {
    return this.#row(path) === FOLDER ? fail("ReadError", path) : this.#row(path);
  }

  #below(path) {
    const prefix = path === "" ? "" : `${path}/`;
    return [...this.#rows.keys()].filter((key) => key !== path && key.startsWith(prefix));
  }

  #set(path, row) {
    if (this.#rows.get(parentOf(path)) !== FOLDER) fail("NoSuchFile", path);
    this.#rows.set(path, row);
  }

  async stat(path) {
    const row = this.#row(path);
    return row === FOLDER ? { kind: "directory", size: 0 } : { kind: "file", size: row.length };
  }

  async *read(path, { range }) {
    const row = this.#file(path);
    yield Buffer.from(range ? row.subarray(range.offset, range.offset + range.length) : row);
  }

  async list(path) {
    if (this.#row(path) !== FOLDER) fail("NotADirectory", path);
    const children = this.#below(path).filter((key) => parentOf(key) === path);
    return children.map((key) => key.split("/").at(-1));
  }

  async write(path, content) {
    const bytes = Buffer.from(await collectBytes(content, MAX_ROW_BYTES, "a file"));
    if (this.#rows.get(path) === FOLDER) fail("ReadError", path);
    this.#set(path, bytes);
  }

  async mkdir(path) {
    if (this.#rows.has(path)) fail("FileExists", path);
    this.#set(path, FOLDER);
  }

  // Bazaar takes a lock by renaming a folder. So in a database, this must be one transaction.
  async rename(from, to) {
    this.#row(from);
    if (from === to) return;
    if (to.startsWith(`${from}/`)) fail("PermissionDenied", to);
    if (this.#rows.has(to)) fail("FileExists", to);
    for (const key of [from, ...this.#below(from).sort()]) {
      this.#set(to + key.slice(from.length), this.#row(key));
      this.#rows.delete(key);
    }
  }

  async delete(path) {
    this.#file(path);
    this.#rows.delete(path);
  }

  async rmdir(path) {
    if (this.#row(path) !== FOLDER) fail("NotADirectory", path);
    if (this.#below(path).length > 0) fail("DirectoryNotEmpty", path);
    this.#rows.delete(path);
  }
}

export const tableTransport = () => createTransport(new TableBackend());
