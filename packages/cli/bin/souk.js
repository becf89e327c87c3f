#!/usr/bin/env node
// Start-up is paid on every SSH connection. So this is CommonJS, which spares Node its module
// loader, and it runs the bundle from the bytecode that the build saved. Another version of Node
// rejects that bytecode, and compiles the source.
const { readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const folder = join(__dirname, "../dist");
const filename = join(folder, "main.js");
const source = readFileSync(filename, "latin1");
const bytecode = process.argv.includes("--inet") ? "inet.bytecode" : "main.bytecode";
const cachedData = readFileSync(join(folder, bytecode));
new Script(source, { filename, cachedData }).runInThisContext()(require, filename, folder);
