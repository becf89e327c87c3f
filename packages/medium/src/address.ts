/** The port of `bzr://`. */
export const DEFAULT_PORT = 4155;

export function hostInUrl(host: string): string {
  return host.includes(":") ? `[${host}]` : host;
}
