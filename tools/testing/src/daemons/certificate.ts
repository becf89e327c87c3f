import { readFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../commands.ts";
import { scratch } from "../scratch.ts";

export interface Certificate {
  certificateFile: string;
  keyFile: string;
  /** What a client must trust. */
  pem: string;
}

/** A self-signed certificate for 127.0.0.1 and localhost. */
export async function makeCertificate(folder: string = scratch()): Promise<Certificate> {
  const [certificateFile, keyFile] = [join(folder, "certificate.pem"), join(folder, "key.pem")];
  await run("openssl", [
    ..."req -x509 -nodes -days 2 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1".split(" "),
    ...["-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1,DNS:localhost"],
    ...["-keyout", keyFile, "-out", certificateFile],
  ]);
  return { certificateFile, keyFile, pem: readFileSync(certificateFile, "utf8") };
}
