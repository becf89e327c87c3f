export { parseAuthenticationConf } from "./authentication-conf.ts";
export { parseNetrc } from "./netrc.ts";
export { findLogin, type StoredLogin } from "./stored-login.ts";
