import { byteStringOf, bytesOf, SoukError } from "@souk/bytes";
import { referencesBody } from "@souk/protocol";
import { mainline } from "@souk/repository";
import { dottedRevnoOf, headsToFetch } from "@souk/repository/internal";
import { handlers, OK } from "./built-in.ts";

export const BRANCH_READS = handlers({
  async "Branch.last_revision_info"({ path }, visit) {
    return { ...OK, ...(await (await visit.branch(path)).tip()) };
  },
  async "Branch.revision_history"({ path }, visit) {
    const branch = await visit.branch(path);
    const ids = await mainline(await branch.repository(), (await branch.tip()).revisionId);
    return { ...OK, body: bytesOf(ids.reverse().join("\0")) };
  },
  async "Branch.revision_id_to_revno"({ path, revisionId }, visit) {
    return { ...OK, revno: await dottedRevnoOf(await visit.branch(path), revisionId) };
  },
  async "Branch.heads_to_fetch"({ path }, visit) {
    return headsToFetch(await visit.branch(path));
  },

  async "Branch.get_stacked_on_url"({ path }, visit) {
    const branch = await visit.branch(path);
    const { url, format } = branch;
    if (!format.stackable) {
      const data = { url, format: format.description };
      throw new SoukError("UnstackableBranchFormat", `${url} cannot be stacked`, data);
    }
    const location = await branch.stackedOnLocation();
    if (location === undefined) throw new SoukError("NotStacked", `${url} is not stacked`, { url });
    return { ...OK, url: location };
  },
  async "Branch.get_parent"({ path }, visit) {
    return { location: await (await visit.branch(path)).parentLocation() };
  },
  async "Branch.get_tags_bytes"({ path }, visit) {
    return { tags: byteStringOf(await (await visit.branch(path)).tagsBytes()) };
  },
  async "Branch.get_config_file"({ path }, visit) {
    return { ...OK, body: await (await visit.branch(path)).configBytes() };
  },
  async "Branch.get_all_reference_info"({ path }, visit) {
    return { ...OK, body: referencesBody.encode(await (await visit.branch(path)).references()) };
  },
  async "Branch.get_physical_lock_status"({ path }, visit) {
    return { answer: await (await visit.branch(path)).isLocked() };
  },
});
