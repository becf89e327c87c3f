export * from "./breezy.ts";
export * from "./commands.ts";
export * from "./debian.ts";
export * from "./scratch.ts";
export * from "./servers.ts";
