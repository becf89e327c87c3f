// Runs the script on standard input with only the language and the globals that every runtime has.
import { readFileSync } from "node:fs";
import { runInNewContext } from "node:vm";

const script = `(async () => { ${readFileSync(0, "utf8")} })()`;
await runInNewContext(script, { console, TextDecoder, TextEncoder });
