// node read-branch.js URL PATH: prints a branch's log, and then one of its files.
import { Connections } from "@souk/client";
import { RevisionTree, readLog } from "@souk/repository";

const connections = new Connections();
const branch = await connections.openBranch(process.argv[2]);
for await (const { revno, revision } of readLog(branch)) console.log(revno, revision.message);
const tree = await RevisionTree.open(await branch.repository(), (await branch.tip()).revisionId);
process.stdout.write(await tree.readFile(process.argv[3]));
await connections.disconnect();
