export { AccessRules, type Permission } from "./access/access-rules.ts";
export { passwordChecker } from "./access/passwords.ts";
export { createServer } from "./create-server.ts";
export type { ConnectionEvent, RequestEvent, ServerEvent, WarningEvent } from "./events.ts";
export { DEFAULT_SERVER_LIMITS, type ServerLimits } from "./limits.ts";
export { type Handler, type Handlers, implement, type Registry } from "./registry.ts";
export type { RequestContext } from "./request-context.ts";
export type { ServedTipChange, ServerOptions, TipHooks } from "./server-options.ts";
