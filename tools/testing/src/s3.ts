import { afterAll } from "vitest";
import { CEPH_PACKAGES, startGateway } from "../../../scripts/ceph-gateway.js";

export { startRelay } from "./relay.js";
export { CEPH_PACKAGES };

type Environment = Record<string, string | undefined>;

let started: Promise<{ env: Environment; stop(): Promise<void> }> | undefined;
afterAll(async () => (await started)?.stop());

/** The `AWS_*` variables of the gateway of `scripts/with-s3`, or else of one for this test file. */
export async function gatewayEnvironment(): Promise<Environment> {
  const { SOUK_TEST_GATEWAY: given, AWS_ENDPOINT_URL: endpoint } = process.env;
  if (given && given === endpoint)
    return Object.fromEntries(
      Object.entries(process.env).filter(([name]) => name.startsWith("AWS_")),
    );
  started ??= startGateway();
  return (await started).env;
}
