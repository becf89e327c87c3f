// node embedded-server.js FOLDER PORT: a web application that also serves branches, under /code.
import http from "node:http";
import { httpHandler } from "@souk/medium";
import { defineVerbs, field } from "@souk/protocol";
import { createServer, implement } from "@souk/server";
import { localTransport } from "@souk/transport";

const verbs = defineVerbs({
  "Example.last_committer": {
    summary: "Who made a branch's newest revision.",
    retry: "read",
    writes: false,
    args: { path: field.bytes },
    reply: { committer: field.text },
  },
});

const branches = createServer({
  root: localTransport(process.argv[2]),
  allowWrites: true,
  verbs: implement(verbs, {
    async "Example.last_committer"({ path }, context) {
      const branch = await context.branch(path);
      const { revisionId } = await branch.tip();
      const revisions = await (await branch.repository()).revisions([revisionId]);
      return { committer: revisions.get(revisionId)?.committer ?? "" };
    },
  }),
  hooks: {
    beforeTipChange({ path }) {
      if (path === "/released") throw new Error("the released branch is frozen");
    },
  },
});

// This is also Express middleware: app.use(smart).
const smart = httpHandler(branches, { prefix: "/code" });
const app = http.createServer((request, response) =>
  smart(request, response, () => {
    if (request.url === "/") response.end("Branches are under /code\n");
    else response.writeHead(404).end();
  }),
);
app.listen(Number(process.argv[3]), "127.0.0.1");
