// Assembles delta-kernel.wat into a source file, so that users' bundlers have no file to miss.
import { readFileSync, writeFileSync } from "node:fs";
import loadAssembler from "wabt";

const folder = new URL("../src/groupcompress/", import.meta.url);

export async function kernelCode() {
  const source = readFileSync(new URL("delta-kernel.wat", folder), "utf8");
  const module = (await loadAssembler()).parseWat("delta-kernel.wat", source);
  module.validate();
  return Buffer.from(module.toBinary({}).buffer).toString("base64");
}

if (process.argv[1] === import.meta.filename) {
  writeFileSync(
    new URL("delta-kernel-code.ts", folder),
    `// Made from delta-kernel.wat by scripts/assemble-kernel.js.
export const KERNEL_CODE: string =
  "${await kernelCode()}";
`,
  );
}
