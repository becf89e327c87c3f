import { bytesOf } from "@souk/bytes";
import { type BodyCodec, badBody, linesOf } from "./body-codec.ts";

// Reports are lines of a name, a colon and numbers.

type Report = ReadonlyMap<string, readonly number[]>;

function encodeReport(entries: Record<string, string | number | undefined>): Uint8Array {
  const present = Object.entries(entries).filter(([, value]) => value !== undefined);
  return bytesOf(present.map(([name, value]) => `${name}: ${value}\n`).join(""));
}

function decodeReport(body: Uint8Array): Report {
  return new Map(
    linesOf(body).map((line) => {
      const [name = "", values] = line.split(": ");
      const numbers = values?.split(" ").map(Number);
      if (!numbers?.every(Number.isFinite)) throw badBody("a line of a report", line);
      return [name, numbers];
    }),
  );
}

type Moment = { readonly timestamp: number; readonly timezone: number };

export interface Statistics {
  readonly revisions: number;
  readonly committers?: number;
  readonly first?: Moment;
  readonly latest?: Moment;
}

const spell = (moment?: Moment): string | undefined =>
  moment && `${moment.timestamp.toFixed(3)} ${moment.timezone}`;
const moment = ([timestamp = 0, timezone = 0]: readonly number[]): Moment => ({
  timestamp,
  timezone,
});

/** The reply of `gather_stats`. */
export const statisticsBody: BodyCodec<Statistics> = {
  encode: ({ committers, first, latest, revisions }) =>
    encodeReport({ committers, firstrev: spell(first), latestrev: spell(latest), revisions }),
  decode(body) {
    const report = decodeReport(body);
    const [committers, first, latest] = ["committers", "firstrev", "latestrev"].map((name) =>
      report.get(name),
    );
    return {
      revisions: report.get("revisions")?.[0] ?? 0,
      ...(committers && { committers: committers[0] }),
      ...(first && { first: moment(first) }),
      ...(latest && { latest: moment(latest) }),
    };
  },
};

/** The reply of `reconcile`. */
export const reconcileBody: BodyCodec<{ garbageInventories: number; inconsistentParents: number }> =
  {
    encode: (counts) =>
      encodeReport({
        garbage_inventories: counts.garbageInventories,
        inconsistent_parents: counts.inconsistentParents,
      }),
    decode(body) {
      const report = decodeReport(body);
      return {
        garbageInventories: report.get("garbage_inventories")?.[0] ?? 0,
        inconsistentParents: report.get("inconsistent_parents")?.[0] ?? 0,
      };
    },
  };
