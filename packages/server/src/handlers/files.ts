import { byteString } from "@souk/bytes";
import { rangesBody } from "@souk/protocol";
import { fileBody, rangesOfFile } from "../replies/file-bodies.ts";
import { handlers, OK } from "./built-in.ts";

const KIND_BITS = { file: 0o100000, directory: 0o40000, symlink: 0o120000 } as const;

/** Only permissions and the bit that lets a group share a folder: a client gets no setuid file. */
function modeFor(kind: "file" | "folder", mode: number | undefined): number | undefined {
  return mode === undefined ? undefined : mode & (kind === "file" ? 0o777 : 0o3777);
}

// A client takes the reply for a promise, and may move a tip on the strength of it.
const DURABLY = { sync: true } as const;

export const FILES = handlers({
  hello: async () => ({ ...OK, version: 2 }),
  "Transport.is_readonly": async (_, { site }) => ({ answer: site.isReadOnly }),

  has: async ({ path }, visit) => ({ answer: await visit.root.has(visit.file(path)) }),
  get: async ({ path }, visit) => ({ ...OK, body: await fileBody(visit.root, visit.file(path)) }),
  async readv({ path, body }, visit) {
    const ranges = rangesBody.decode(body, visit.site.limits.maxRanges);
    return { status: "readv", body: await rangesOfFile(visit.root, visit.file(path), ranges) };
  },
  async stat({ path }, visit) {
    const { kind, size, mode = 0 } = await visit.root.stat(visit.file(path));
    return { status: "stat", size, mode: KIND_BITS[kind] | mode };
  },
  async list_dir({ path }, visit) {
    return { status: "names", names: (await visit.root.list(visit.file(path))).map(byteString) };
  },
  async iter_files_recursive({ path }, visit) {
    const names = [];
    for await (const name of visit.root.walk(visit.file(path))) {
      visit.signal.throwIfAborted();
      names.push(byteString(name));
    }
    return { status: "names", names };
  },

  async put({ path, mode, body }, visit) {
    await visit.root.put(visit.file(path), body, { ...DURABLY, mode: modeFor("file", mode) });
    return OK;
  },
  async put_non_atomic({ path, mode, createParent, parentMode, body }, visit) {
    const modes = { mode: modeFor("file", mode), parentMode: modeFor("folder", parentMode) };
    await visit.root.putNonAtomic(visit.file(path), body, { ...DURABLY, ...modes, createParent });
    return OK;
  },
  async append({ path, mode, body }, visit) {
    const options = { ...DURABLY, mode: modeFor("file", mode) };
    return {
      status: "appended",
      oldLength: await visit.root.append(visit.file(path), body, options),
    };
  },
  async mkdir({ path, mode }, visit) {
    await visit.root.mkdir(visit.file(path), { ...DURABLY, mode: modeFor("folder", mode) });
    return OK;
  },
  async rename({ path, to }, visit) {
    await visit.root.rename(visit.file(path), visit.file(to));
    await visit.root.sync(`${visit.file(to)}/..`);
    return OK;
  },
  async move({ path, to }, visit) {
    await visit.root.move(visit.file(path), visit.file(to));
    await visit.root.sync(`${visit.file(to)}/..`);
    return OK;
  },
  async delete({ path }, visit) {
    await visit.root.delete(visit.file(path));
    return OK;
  },
  async rmdir({ path }, visit) {
    await visit.root.rmdir(visit.file(path));
    return OK;
  },
});
