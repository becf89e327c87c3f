import { type ByteString, type Chunks, concatBytes } from "@souk/bytes";
import type { Backend } from "./backend.ts";
import { createTransport } from "./backend-transport.ts";
import { writerClosed } from "./derived/writer.ts";
import { type FileErrorCode, fileError } from "./file-errors.ts";
import { randomName } from "./random-name.ts";
import type { ByteRange, FileStat, FileWriter, Transport } from "./transport.ts";
import { parentOf, pathBelow, ROOT } from "./urls/paths.ts";
import { urlOf } from "./urls/url.ts";

type Folder = Map<string, Entry>;
type Entry = Folder | MemoryFile;

interface MemoryFile {
  chunks: Uint8Array[];
  size: number;
  version: number;
}

function nameOf(path: ByteString): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** Bytes are copied in and out, so that no caller can change a file by changing an array. */
class MemoryBackend implements Backend {
  readonly url = `memory-${randomName(8)}:///`;
  readonly capabilities = { local: true, readWhileWriting: true };
  readonly #root: Folder = new Map();
  #changes = 0;

  #fail(code: FileErrorCode, path: ByteString): never {
    throw fileError(code, urlOf(this, path));
  }

  #find(path: ByteString): Entry | undefined {
    let entry: Entry | undefined = this.#root;
    if (path === ROOT) return entry;
    for (const name of path.split("/")) entry = entry instanceof Map ? entry.get(name) : undefined;
    return entry;
  }

  #entry(path: ByteString): Entry {
    return this.#find(path) ?? this.#fail("NoSuchFile", path);
  }

  #parent(path: ByteString): Folder {
    const parent = this.#find(parentOf(path));
    return parent instanceof Map ? parent : this.#fail("NoSuchFile", path);
  }

  #folder(path: ByteString): Folder {
    const entry = this.#entry(path);
    return entry instanceof Map ? entry : this.#fail("NotADirectory", path);
  }

  #file(path: ByteString): MemoryFile {
    const entry = this.#entry(path);
    return entry instanceof Map ? this.#fail("ReadError", path) : entry;
  }

  #create(path: ByteString): MemoryFile {
    if (this.#find(path) instanceof Map) this.#fail("ReadError", path);
    const file = { chunks: [], size: 0, version: ++this.#changes };
    this.#parent(path).set(nameOf(path), file);
    return file;
  }

  #add(file: MemoryFile, chunk: Uint8Array): void {
    file.chunks.push(Buffer.from(chunk));
    file.size += chunk.length;
    file.version = ++this.#changes;
  }

  async stat(path: ByteString): Promise<FileStat> {
    const entry = this.#entry(path);
    if (entry instanceof Map) return { kind: "directory", size: 0 };
    return { kind: "file", size: entry.size, version: String(entry.version) };
  }

  async *read(path: ByteString, { range }: { range?: ByteRange }): AsyncIterable<Uint8Array> {
    const file = this.#file(path);
    const bytes = concatBytes(file.chunks);
    file.chunks = [bytes];
    yield Buffer.from(range ? bytes.subarray(range.offset, range.offset + range.length) : bytes);
  }

  async list(path: ByteString): Promise<ByteString[]> {
    return [...this.#folder(path).keys()] as ByteString[];
  }

  async write(path: ByteString, content: Chunks): Promise<void> {
    const file = this.#create(path);
    for await (const chunk of content) this.#add(file, chunk);
  }

  async append(path: ByteString, content: Chunks): Promise<number> {
    const file = this.#find(path) ? this.#file(path) : this.#create(path);
    const before = file.size;
    for await (const chunk of content) this.#add(file, chunk);
    return before;
  }

  async openWriter(path: ByteString): Promise<FileWriter> {
    let file: MemoryFile | undefined = this.#create(path);
    return {
      write: async (chunks) => {
        if (!file) throw writerClosed();
        this.#add(file, concatBytes(chunks));
      },
      close: async () => {
        file = undefined;
      },
      abort: async () => {
        file = undefined;
        if (this.#find(path)) await this.delete(path);
      },
    };
  }

  async mkdir(path: ByteString): Promise<void> {
    if (this.#find(path)) this.#fail("FileExists", path);
    this.#parent(path).set(nameOf(path), new Map());
  }

  async rename(from: ByteString, to: ByteString): Promise<void> {
    const [entry, old, parent] = [this.#entry(from), this.#find(to), this.#parent(to)];
    if (from === to) return;
    if (pathBelow(from, to) !== undefined) this.#fail("PermissionDenied", to);
    if (old instanceof Map && old.size > 0) this.#fail("DirectoryNotEmpty", to);
    if (old && old instanceof Map !== entry instanceof Map) this.#fail("FileExists", to);
    this.#parent(from).delete(nameOf(from));
    parent.set(nameOf(to), entry);
  }

  async delete(path: ByteString): Promise<void> {
    this.#file(path);
    this.#parent(path).delete(nameOf(path));
  }

  async rmdir(path: ByteString): Promise<void> {
    if (this.#folder(path).size > 0) this.#fail("DirectoryNotEmpty", path);
    this.#parent(path).delete(nameOf(path));
  }
}

/** New, empty storage in memory, with a URL of its own. */
export function memoryTransport(): Transport {
  return createTransport(new MemoryBackend());
}
