import { SmartClient } from "@souk/client";
import { httpMedium } from "@souk/medium";
import { defineVerbs, field } from "@souk/protocol";
import { attempt, brz, copyOfHistory, fingerprints, lacks, souk } from "@souk/testing";
import { beforeAll, describe, expect, test } from "vitest";
import { startExample } from "./programs.ts";

describe.skipIf(lacks("brz"))("the server inside an HTTP application", () => {
  let folder: string;
  let site: string;
  beforeAll(async () => {
    folder = await copyOfHistory();
    await souk(["branch", "--no-tree", "-r", "5", "trunk", "released"], { cwd: folder });
    site = `http://${await startExample("embedded-server.js", folder)}`;
  });

  test("leaves the application its own pages", async () => {
    expect(await (await fetch(site)).text()).toBe("Branches are under /code\n");
  });

  test("answers a verb of its own", async () => {
    const verbs = defineVerbs({
      "Example.last_committer": {
        summary: "",
        retry: "read",
        writes: false,
        args: { path: field.bytes },
        reply: { committer: field.text },
      },
    });
    const client = new SmartClient(() => httpMedium(`${site}/code/`), { verbs });
    const { committer } = await client.call("Example.last_committer", { path: "trunk" });
    await client.disconnect();
    expect(await brz(["log", "-l1", `${folder}/trunk`])).toContain(`committer: ${committer}\n`);
  });

  test("takes a push from brz, but not to the frozen branch", async () => {
    const push = (to: string) => ["push", "-d", `${folder}/trunk`, `bzr+${site}/code/${to}`];
    await brz(push("feature"));
    const [trunk, feature] = await fingerprints(`${folder}/trunk`, `${folder}/feature`);
    expect(feature).toBe(trunk);

    const { status, stderr } = await attempt("brz", push("released"));
    expect(stderr).toContain("the released branch is frozen");
    expect(status).toBe(3);
    expect(await souk(["revno", `${folder}/released`])).toBe("5\n");
  });
});
