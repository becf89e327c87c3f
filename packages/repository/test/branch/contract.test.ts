import { memoryTransport, relativeUrl } from "@souk/transport";
import { describeBranchContract } from "../../src/contract/index.ts";
import { transportLocations } from "../../src/index.ts";

describeBranchContract("in memory", {
  create() {
    const root = memoryTransport();
    return {
      url: root.url,
      locations: transportLocations((url) => root.clone(relativeUrl(root.url, url))),
    };
  },
});
