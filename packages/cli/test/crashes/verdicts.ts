import { askBreezy } from "@souk/testing";

const JUDGE = `
from breezy import errors
from breezy.branch import Branch

def judge(path):
    try:
        branch = Branch.open(path)
    except errors.NotBranchError:
        return "no branch"
    with branch.lock_read():
        repository = branch.repository
        refs = {ref: [branch] for ref in branch._get_check_refs()}
        found = repository.check(callback_refs=refs, check_repo=True)
        faults = [found.inconsistent_parents, found.unreferenced_versions, found.missing_parent_links, found._report_items]
        faults += [getattr(result, "errors", None) for result in found.other_results]
        revno, tip = branch.last_revision_info()
        if any(faults) or (revno and not repository.has_revision(tip)):
            return "damaged: %r" % faults
        return tip.decode()

answer = []
for path in given:
    try:
        answer.append(judge(path))
    except Exception as error:
        answer.append("damaged: %r" % error)
`;

/** For each branch: its tip if Breezy's check finds it sound, else "no branch" or "damaged: …". */
export function verdictsOfBreezy(branches: readonly string[]): Promise<string[]> {
  return askBreezy(JUDGE, branches);
}
