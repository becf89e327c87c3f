import { askBreezy } from "@souk/testing";

const SCRIPT = `
import os
from breezy import branch, commands, trace
commands._register_builtin_commands()
commands.install_bzr_command_hooks()
trace.be_quiet()
os.environ.update(given["env"])
os.chdir(given["cwd"])
answer = []

def check(path):
    found = branch.Branch.open(path)
    result = found.repository.check()
    with found.lock_read():
        problems = found.check({ref: ref_value(found, ref) for ref in found._get_check_refs()}).errors
    # Breezy cannot count a mainline that begins at a ghost, whoever wrote it.
    problems = [problem for problem in problems if not str(problem).endswith("!= -1")]
    problems += result.inconsistent_parents + list(result.unreferenced_versions) + result._report_items
    if problems or result.missing_parent_links or result.revs_with_bad_parents_in_index:
        raise AssertionError(f"check: {problems}")

def ref_value(found, ref):
    if ref[0] == "revision-existence":
        return found.repository.has_revision(ref[1])
    return found.repository.get_graph().find_lefthand_distances([ref[1]])[ref[1]]

for words in given["commands"]:
    try:
        if words[0] == "write":
            open(words[1], "w").write(words[2])
        elif words[0] == "check":
            check(words[1])
        elif commands.run_bzr(words):
            raise AssertionError("a status other than 0")
        answer.append("ok")
    except Exception as error:
        answer.append(f"{type(error).__name__}: {error}")
`;

/**
 * Runs brz commands in one process, and gives those that failed, each with its error. Words are parted
 * by spaces. `write FILE TEXT` makes a file, and `check BRANCH` fails on what `brz check` reports.
 */
export async function brzFailures(cwd: string, lines: string[], env = {}): Promise<string[]> {
  const commands = lines.map((line) => line.split(" "));
  const outcomes = await askBreezy<string[]>(SCRIPT, { cwd, env, commands });
  return lines.flatMap((line, at) => (outcomes[at] === "ok" ? [] : [`${line} => ${outcomes[at]}`]));
}
