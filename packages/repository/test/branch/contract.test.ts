import { memoryTransport, relativeUrl } from "@souk/transport";
import { describeBranches } from "../../src/contract/index.ts";
import { transportLocations } from "../../src/index.ts";

describeBranches("in memory", async () => {
  const root = memoryTransport();
  return {
    url: root.url,
    locations: transportLocations((url) => root.clone(relativeUrl(root.url, url))),
  };
});
