// Bundles the command into dist/, which then needs no node_modules. Every output lies in that one
// folder, so a file that code names by `new URL("…", import.meta.url)` is found beside any chunk.
import { copyFileSync, existsSync, readFileSync, rmSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { build } from "esbuild";

const PACKAGE = resolve(import.meta.dirname, "..");
const OUT = resolve(PACKAGE, "dist");
const FILE_BY_URL = /new URL\(\s*(["'])([^"':]+\.(?:m?js|ts|wasm))\1,\s*import\.meta\.url\s*\)/g;
// Bundled CommonJS expects these. The import has a name that no bundled code will also take.
const COMMONJS = `import { createRequire as __souk_require } from "node:module";
const require = __souk_require(import.meta.url);`;

/** Output name to source, for workers and WebAssembly. */
const besideChunks = new Map();

function placeBesideChunks(source) {
  const name = basename(source).replace(/\.(mjs|ts)$/, ".js");
  const taken = besideChunks.get(name) ?? source;
  if (taken !== source) throw new Error(`${source} and ${taken} would both be dist/${name}`);
  besideChunks.set(name, source);
  return name;
}

const filesByUrl = {
  name: "files-by-url",
  setup(bundler) {
    bundler.onLoad({ filter: /\.(m?js|ts)$/ }, ({ path }) => {
      const code = readFileSync(path, "utf8");
      const contents = code.replace(FILE_BY_URL, (whole, _quote, relative) => {
        const source = resolve(dirname(path), relative);
        if (!existsSync(source)) return whole;
        return `new URL("./${placeBesideChunks(source)}", import.meta.url)`;
      });
      if (contents === code) return undefined;
      return { contents, loader: path.endsWith(".ts") ? "ts" : "js" };
    });
  },
};

function bundle(name, source) {
  const { version } = JSON.parse(readFileSync(resolve(PACKAGE, "package.json"), "utf8"));
  return build({
    entryPoints: { [basename(name, ".js")]: source },
    outdir: OUT,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    // Names are kept, so that stack traces and profiles can be read.
    minifySyntax: true,
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: "linked",
    banner: { js: COMMONJS },
    define: {
      SOUK_VERSION: JSON.stringify(version),
      __dirname: "import.meta.dirname",
      __filename: "import.meta.filename",
    },
    // Optional native speed-ups of ssh2, which does without them.
    external: ["cpu-features", "*.node"],
    plugins: [filesByUrl],
    logLevel: "warning",
  });
}

rmSync(OUT, { recursive: true, force: true });
await bundle("main.js", resolve(PACKAGE, "src/main.ts"));
// A worker may name further files, which this loop then reaches too.
for (const [name, source] of besideChunks) {
  if (name.endsWith(".wasm")) copyFileSync(source, resolve(OUT, name));
  else await bundle(name, source);
}
