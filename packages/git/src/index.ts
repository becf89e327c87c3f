import "./errors.ts";

export {
  type ConvertOptions,
  convertToGit,
  type GitStreamOptions,
  writeGitStream,
} from "./convert.ts";
export { type Authors, parseAuthors } from "./mapping/identities.ts";
export { originalName } from "./mapping/ref-names.ts";
export type { ConversionReport } from "./report.ts";
