// A throwaway S3 gateway: one Ceph monitor, one OSD that keeps its data in memory, and radosgw.
import { execFile, spawn } from "node:child_process";
import { createHmac, randomBytes, randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { devNull, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";

export const CEPH_PACKAGES = ["ceph-mon", "ceph-osd", "radosgw"];
const START_TIMEOUT = 120_000;

async function freePorts(count) {
  const probes = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(probes.map((probe) => once(probe, "listening")));
  const ports = probes.map((probe) => probe.address().port);
  await Promise.all(probes.map((probe) => once(probe.close(), "close")));
  return ports;
}

function configuration({ folder, id, monitor, port }) {
  return `[global]
fsid = ${id}
mon host = ${monitor}
public addr = 127.0.0.1
cluster addr = 127.0.0.1
auth cluster required = none
auth service required = none
auth client required = none
ms mon client mode = crc
keyring = ${devNull}
run dir = ${folder}
crash dir = ${folder}
admin socket = ""
pid file = ""
log file = ""
mon cluster log file = ${devNull}
mon data = ${folder}/mon
mon data avail crit = 0
paxos propose interval = 0.01
osd data = ${folder}/osd
osd objectstore = memstore
memstore device bytes = ${4 * 2 ** 30}
osd check max object name len on startup = false
osd crush chooseleaf type = 0
osd pool default size = 1
osd pool default pg num = 1
osd pool default pgp num = 1
osd pool default pg autoscale mode = off
rgw data = ${folder}
rgw frontends = beast endpoint=127.0.0.1:${port} tcp_nodelay=1
rgw thread pool size = 32
rgw override bucket index max shards = 1
rgw enable lc threads = false
rgw run sync thread = false
rgw dynamic resharding = false
[mon]
public addr = ${monitor.slice(1, -1)}
`;
}

/** Signature version 2 is three lines, so that this runs before anything is installed. */
async function createBucket(endpoint, key, secret) {
  const date = new Date().toUTCString();
  const signature = createHmac("sha1", secret).update(`PUT\n\n\n${date}\n/souk`).digest("base64");
  const headers = { date, authorization: `AWS ${key}:${signature}` };
  const signal = AbortSignal.timeout(20_000);
  const response = await fetch(`${endpoint}/souk`, { method: "PUT", headers, signal });
  const body = await response.text();
  if (!response.ok) throw new Error(`could not make the bucket: ${response.status} ${body}`);
}

/** Variables that lead the AWS SDK to this gateway, and to no other source of settings. */
function environmentFor(endpoint, key, secret) {
  const inherited = Object.keys(process.env).filter((name) => name.startsWith("AWS_"));
  return {
    ...Object.fromEntries(inherited.map((name) => [name, undefined])),
    AWS_ENDPOINT_URL: endpoint,
    AWS_ACCESS_KEY_ID: key,
    AWS_SECRET_ACCESS_KEY: secret,
    AWS_REGION: "us-east-1",
    AWS_DEFAULT_REGION: "us-east-1",
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_CONFIG_FILE: devNull,
    AWS_SHARED_CREDENTIALS_FILE: devNull,
    AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: "true",
    SOUK_TEST_GATEWAY: endpoint,
  };
}

/** Ceph's programs, run on one configuration. */
class Cluster {
  folder = mkdtempSync(join(tmpdir(), "souk-ceph-"));
  #daemons = [];
  #failed = new AbortController();
  #signal;

  constructor(signal) {
    const signals = [this.#failed.signal, AbortSignal.timeout(START_TIMEOUT), signal];
    this.#signal = AbortSignal.any(signals.filter(Boolean));
  }

  get #env() {
    return { ...process.env, CEPH_CONF: join(this.folder, "ceph.conf"), CEPH_ARGS: "" };
  }

  async run(program, ...args) {
    const options = { env: this.#env, signal: this.#signal, killSignal: "SIGKILL" };
    await promisify(execFile)(program, args, options);
  }

  /** `setpriv` has the kernel end the daemon if this process is killed. */
  start(program, ...args) {
    const options = { env: this.#env, stdio: ["ignore", "ignore", "pipe"] };
    const child = spawn("setpriv", ["--pdeathsig", "KILL", program, "-f", ...args], options);
    let output = "";
    child.stderr.on("data", (text) => {
      output = (output + text).slice(-4000);
    });
    const ended = once(child, "close")
      .catch((error) => {
        output += error;
      })
      .then(() => this.#failed.abort(new Error(`${program} stopped\n${output}`)));
    this.#daemons.push({ child, ended });
  }

  async until(work) {
    for (;;) {
      try {
        return await work();
      } catch (error) {
        if (this.#signal.aborted) throw error;
        await sleep(100, undefined, { signal: this.#signal });
      }
    }
  }

  async stop() {
    for (const { child } of this.#daemons) child.kill("SIGKILL");
    await Promise.all(this.#daemons.map(({ ended }) => ended));
    rmSync(this.folder, { recursive: true, force: true });
  }
}

/** Starts a gateway on loopback with the bucket `souk`. Gives its `env`, and `stop`. */
export async function startGateway({ signal } = {}) {
  const [monitorPort, port] = await freePorts(2);
  const [id, osdId] = [randomUUID(), randomUUID()];
  const [key, secret] = [10, 20].map((length) => randomBytes(length).toString("hex"));
  const monitor = `[v2:127.0.0.1:${monitorPort}]`;
  const endpoint = `http://127.0.0.1:${port}`;
  const cluster = new Cluster(signal);
  const { folder } = cluster;
  try {
    writeFileSync(join(folder, "ceph.conf"), configuration({ folder, id, monitor, port }));
    mkdirSync(join(folder, "osd"));
    const map = join(folder, "monmap");
    await cluster.run("monmaptool", "--create", "--fsid", id, "--addv", "a", monitor, map);
    await cluster.run("ceph-mon", "--mkfs", "-i", "a", "--monmap", map);
    cluster.start("ceph-mon", "-i", "a");
    await cluster.run("ceph", "osd", "new", osdId);
    await cluster.run("ceph-osd", "--mkfs", "-i", "0", "--osd-uuid", osdId);
    cluster.start("ceph-osd", "-i", "0");
    const user = ["--uid=souk", "--display-name=souk", `--access-key=${key}`, `--secret=${secret}`];
    await cluster.run("radosgw-admin", "user", "create", ...user);
    cluster.start("radosgw");
    await cluster.until(() => createBucket(endpoint, key, secret));
  } catch (error) {
    await cluster.stop();
    throw error;
  }
  return { env: environmentFor(endpoint, key, secret), stop: () => cluster.stop() };
}
