import { mkdirSync, writeFileSync } from "node:fs";
import { createTransport, fileError } from "@souk/transport";

/** Paths and what they hold, folders first. A folder holds null. */
export type Image = Map<string, Buffer | null>;

/** Whether a change that was not synced survives: a folder's "name" for a file, or a file's "bytes". */
export type Luck = (change: "name" | "bytes") => boolean;

const newFolder = () => ({ names: new Map(), syncedNames: new Map() });
const newFile = (bytes = Buffer.alloc(0)) => ({ bytes, syncedBytes: bytes });
const parentOf = (path) => path.slice(0, Math.max(path.lastIndexOf("/"), 0));
const nameOf = (path) => path.slice(path.lastIndexOf("/") + 1);

function fail(code, path): never {
  throw fileError(code, path);
}

/**
 * Storage that promises no more than POSIX does. Syncing a file keeps its bytes but not its name,
 * and syncing a folder keeps its names but nothing that they lead to. Every primitive step passes
 * through `around`, so the parts of an atomic put are steps of their own.
 */
export class ForgetfulDisk {
  readonly #root = newFolder();
  around = (_step: { name: string; writes: boolean }, act: () => unknown): unknown => act();

  constructor(image: Image = new Map()) {
    for (const [path, bytes] of image) {
      const { names, syncedNames } = this.#folder(parentOf(path));
      names.set(nameOf(path), bytes ? newFile(bytes) : newFolder());
      syncedNames.set(nameOf(path), names.get(nameOf(path)));
    }
  }

  /** What is on the disk after a power cut at this moment. */
  image(survives: Luck = () => true): Image {
    const image: Image = new Map();
    const visit = ({ names, syncedNames }, prefix) => {
      for (const name of new Set([...syncedNames.keys(), ...names.keys()])) {
        const isSettled = names.get(name) === syncedNames.get(name);
        const node = (isSettled || survives("name") ? names : syncedNames).get(name);
        if (!node) continue;
        const isSynced = node.bytes === node.syncedBytes;
        image.set(
          prefix + name,
          node.names ? null : isSynced || survives("bytes") ? node.bytes : node.syncedBytes,
        );
        if (node.names) visit(node, `${prefix}${name}/`);
      }
    };
    visit(this.#root, "");
    return image;
  }

  transport() {
    const step = (verb, writes, act) => async (path, other?) =>
      this.around({ name: `${verb} ${path}`, writes }, () => act(path, other));
    const read = step("read", false, (path) => this.#file(path).bytes);
    const create = step("create", true, (path) => {
      if (!this.#find(path)) this.#folder(parentOf(path)).names.set(nameOf(path), newFile());
      this.#file(path).bytes = Buffer.alloc(0);
    });
    const extend = step("extend", true, (path, chunk) => {
      this.#file(path).bytes = Buffer.concat([this.#file(path).bytes, chunk]);
    });
    const sync = step("sync", true, (path) => {
      const node = this.#node(path);
      Object.assign(
        node,
        node.names ? { syncedNames: new Map(node.names) } : { syncedBytes: node.bytes },
      );
    });
    const mkdir = step("mkdir", true, (path) => {
      if (this.#find(path)) fail("FileExists", path);
      this.#folder(parentOf(path)).names.set(nameOf(path), newFolder());
    });
    const append = async (path, content, options) => {
      if (!this.#find(path)) await create(path);
      const before = this.#file(path).bytes.length;
      for await (const chunk of content) await extend(path, chunk);
      if (options.sync) for (const place of [path, parentOf(path)]) await sync(place);
      return before;
    };
    return createTransport({
      url: "disk:///",
      capabilities: { local: true },
      stat: step("stat", false, (path) => {
        const { bytes } = this.#node(path);
        return { kind: bytes ? "file" : "directory", size: bytes?.length ?? 0 };
      }),
      async *read(path, { range }) {
        yield (await read(path)).subarray(range?.offset, range && range.offset + range.length);
      },
      list: step("list", false, (path) => [...this.#folder(path).names.keys()]),
      append,
      write: async (path, content, options) => {
        await create(path);
        await append(path, content, options);
      },
      mkdir: async (path, options) => {
        await mkdir(path);
        if (options.sync) await sync(parentOf(path));
      },
      rename: step("rename", true, (from, to) => {
        const [node, { names }] = [this.#node(from), this.#folder(parentOf(to))];
        if (this.#find(to)?.names?.size > 0) fail("DirectoryNotEmpty", to);
        this.#unlink(from);
        names.set(nameOf(to), node);
      }),
      delete: step("delete", true, (path) => this.#file(path) && this.#unlink(path)),
      rmdir: step("rmdir", true, (path) =>
        this.#folder(path).names.size > 0 ? fail("DirectoryNotEmpty", path) : this.#unlink(path),
      ),
      sync,
    });
  }

  #find(path) {
    return path === ""
      ? this.#root
      : path.split("/").reduce((node, name) => node?.names?.get(name), this.#root);
  }

  #node(path) {
    return this.#find(path) ?? fail("NoSuchFile", path);
  }

  #file(path) {
    return this.#node(path).bytes ? this.#node(path) : fail("ReadError", path);
  }

  #folder(path) {
    return this.#node(path).names ? this.#node(path) : fail("NotADirectory", path);
  }

  #unlink(path) {
    this.#folder(parentOf(path)).names.delete(nameOf(path));
  }
}

export function writeImage(image: Image, folder: string): void {
  for (const [path, bytes] of image) {
    if (bytes) writeFileSync(`${folder}/${path}`, bytes);
    else mkdirSync(`${folder}/${path}`);
  }
}
