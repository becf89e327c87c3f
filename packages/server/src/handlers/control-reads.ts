import { type ByteString, byteString, encodeText, SoukError, unlessCode } from "@souk/bytes";
import { branchesBody } from "@souk/protocol";
import type { BranchEntry, ControlDir, Formats } from "@souk/repository";
import { relativeUrl } from "@souk/transport";
import { describeRepository } from "../replies/repository-description.ts";
import type { Visit } from "../visit.ts";
import { handlers, OK } from "./built-in.ts";

type Described = { kind: "branch" | "ref"; formatOrUrl: ByteString };

/** A reference into the root is told as a relative path, since only the client knows its URL. */
function describeEntry({ url }: ControlDir, { branch, reference }: BranchEntry): Described {
  if (branch) return { kind: "branch", formatOrUrl: branch.format.signature };
  return { kind: "ref", formatOrUrl: encodeText(relativeUrl(url, reference)) };
}

async function openBranch({ path }: { path: ByteString }, visit: Visit): Promise<Described> {
  const controlDir = await visit.controlDir(path);
  return describeEntry(controlDir, await controlDir.branch());
}

async function findRepository(
  { path }: { path: ByteString },
  visit: Visit,
): Promise<typeof OK & ReturnType<typeof describeRepository>> {
  const controlDir = await visit.controlDir(path);
  return { ...OK, ...describeRepository(await controlDir.findRepository(), controlDir) };
}

async function formatsForCopy(visit: Visit, path: ByteString, stacking = false): Promise<Formats> {
  const controlDir = await visit.controlDir(path);
  if ((await unlessCode(controlDir.branch(), "NotABranch"))?.reference === undefined) {
    return controlDir.cloningFormats({ stacking });
  }
  const error = [byteString("BranchReference")];
  throw new SoukError("ServerError", `${controlDir.url} refers to another branch`, { error });
}

/** In an all-in-one format, the parts have no names of their own. */
function partName({ control }: Formats, part: { signature: ByteString }): ByteString {
  return control.allInOne ? byteString("") : part.signature;
}

export const CONTROL_READS = handlers({
  async "BzrDir.open"({ path }, visit) {
    const found = await unlessCode(visit.controlDir(path), "NotABranch", "UnknownFormat");
    return { answer: found !== undefined };
  },
  async "BzrDir.open_2.1"({ path }, visit) {
    const found = await unlessCode(visit.controlDir(path), "NotABranch");
    return { answer: found !== undefined, hasWorkingTree: await found?.hasWorkingTree() };
  },
  async "BzrDir.has_workingtree"({ path }, visit) {
    return { answer: await (await visit.controlDir(path)).hasWorkingTree() };
  },
  async "BzrDir.get_config_file"({ path }, visit) {
    return { body: await (await visit.controlDir(path)).configBytes() };
  },

  async "BzrDir.open_branch"({ path }, visit) {
    const controlDir = await visit.controlDir(path);
    const { reference } = await controlDir.branch();
    return { ...OK, reference: reference && relativeUrl(controlDir.url, reference) };
  },
  "BzrDir.open_branchV2": openBranch,
  "BzrDir.open_branchV3": openBranch,
  async "BzrDir.get_branches"({ path }, visit) {
    const controlDir = await visit.controlDir(path);
    const described = new Map<string, Described>();
    for (const [name, entry] of await controlDir.branches()) {
      described.set(name, describeEntry(controlDir, entry));
    }
    return { status: "success", body: branchesBody.encode(described) };
  },

  "BzrDir.find_repository": findRepository,
  "BzrDir.find_repositoryV2": findRepository,
  "BzrDir.find_repositoryV3": findRepository,

  async "BzrDir.cloning_metadir"({ path, requireStacking }, visit) {
    const formats = await formatsForCopy(visit, path, requireStacking);
    return {
      controlFormat: formats.control.signature,
      repositoryFormat: partName(formats, formats.repository),
      branch: ["branch", partName(formats, formats.branch)],
    };
  },
  async "BzrDir.checkout_metadir"({ path }, visit) {
    const formats = await formatsForCopy(visit, path);
    return {
      controlFormat: formats.control.signature,
      repositoryFormat: partName(formats, formats.repository),
      branchFormat: partName(formats, formats.branch),
    };
  },
});
