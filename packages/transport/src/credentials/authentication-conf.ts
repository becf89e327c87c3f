import { ConfigFile, SoukError } from "@souk/bytes";
import type { StoredLogin } from "./stored-login.ts";

/** The logins of Breezy's `authentication.conf`. A mistake is `Malformed`, with its line. */
export function parseAuthenticationConf(
  bytes: Uint8Array,
  file = "authentication.conf",
): StoredLogin[] {
  const fail = (line: number, problem: string): never => {
    const data = { format: "authentication.conf", file };
    throw new SoukError("Malformed", `${file}, line ${line}: ${problem}`, data);
  };
  return new ConfigFile(bytes, file).sections().flatMap(({ path, options }) => {
    for (const [name, { line, value }] of options) {
      if (path.length === 0) fail(line, `${name} stands before the first [section]`);
      // A condition that went unnoticed would send the password to every server.
      if (/^(scheme|host|port|path|user|password)$/i.test(name) && /[A-Z]/.test(name)) {
        fail(line, `write ${name} in lower case`);
      }
      if (name === "scheme" && !/^[a-z][a-z\d+-]*$/i.test(value))
        fail(line, "scheme is not a name such as https");
      if (name === "port" && !/^\d{1,5}$/.test(value)) fail(line, "port is not a number");
      if (name === "password_encoding" && !/^(plain|base64|netrc)$/.test(value)) {
        fail(line, "password_encoding is none of plain, base64 and netrc");
      }
    }
    const value = (name: string): string | undefined => options.get(name)?.value;
    const [user, password, encoding] = [
      value("user"),
      value("password"),
      value("password_encoding"),
    ];
    if (user === undefined || path.length !== 1) return [];
    return {
      scheme: value("scheme")?.toLowerCase(),
      host: value("host")?.toLowerCase(),
      port: options.has("port") ? Number(value("port")) : undefined,
      path: value("path")?.replace(/^\/?/, "/"),
      user,
      password:
        password && encoding === "base64" ? Buffer.from(password, "base64").toString() : password,
      passwordInNetrc: encoding === "netrc",
    };
  });
}
