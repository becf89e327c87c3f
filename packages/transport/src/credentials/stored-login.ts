import type { CredentialRequest, Credentials } from "../network/options.ts";

/** A login from a file, with the conditions under which it applies. */
export interface StoredLogin extends Credentials {
  readonly scheme?: string;
  /** With a leading dot, any host of that domain. */
  readonly host?: string;
  readonly port?: number;
  readonly path?: string;
  /** The password is the one that `.netrc` has for this host and user. */
  readonly passwordInNetrc?: boolean;
}

function applies(login: StoredLogin, request: CredentialRequest): boolean {
  const { scheme, host, port, path } = login;
  const isSsh = request.scheme === "sftp" && scheme === "ssh";
  const forHost = host?.startsWith(".") ? request.host.endsWith(host) : host === request.host;
  return (
    (host === undefined ? !request.redirected : forHost) &&
    (scheme === undefined || scheme === request.scheme || isSsh) &&
    (port === undefined || port === request.port) &&
    (path === undefined || request.path === undefined || request.path.startsWith(path)) &&
    (request.user === undefined || request.user === login.user)
  );
}

/** The first login that applies: from `authentication.conf`, or else from `.netrc`. */
export function findLogin(
  request: CredentialRequest,
  { configured = [], netrc = [] }: Partial<Record<"configured" | "netrc", readonly StoredLogin[]>>,
): Credentials | undefined {
  const login = [...configured, ...netrc].find((one) => applies(one, request));
  if (!login) return undefined;
  const { user, password, passwordInNetrc } = login;
  const source = passwordInNetrc
    ? netrc.find((one) => applies(one, { ...request, user }))
    : { password };
  return { user, password: source?.password };
}
