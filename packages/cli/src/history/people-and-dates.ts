/** The two parts of `Name <address>`. Either may be empty. */
export function splitPerson(person: string): { name: string; address: string } {
  // Looking back from each @ keeps the time linear, whatever a committer has called themselves.
  const line = person.split("\n", 1)[0] as string;
  const found = /@(?<=([[\]\p{L}\p{N}_+.-]+)@)[\p{L}\p{N}_+.-]+/u.exec(line);
  if (!found?.[1]) return { name: person, address: "" };
  const before = line.slice(0, found.index - found[1].length);
  return { name: before.replace(/<$/, "").trimEnd(), address: found[1] + found[0] };
}

export type Timezone = "original" | "utc" | "local";

export interface Moment {
  readonly timestamp: number;
  readonly timezone: number | undefined;
}

const WEEKDAYS = ["Sun", "Mon", "Tue", "Wed", "Thu", "Fri", "Sat"];
/** The last second of the year 9999. Damaged revisions can claim any time. */
const LATEST = 253_402_300_799;

function wallClock(
  { timestamp, timezone = 0 }: Moment,
  zone: Timezone,
): { date: Date; offset: number } {
  const local = (): number => -60 * new Date(timestamp * 1000).getTimezoneOffset() || 0;
  const offset = zone === "original" ? timezone : zone === "utc" ? 0 : local();
  const seconds = Math.min(Math.max(Math.floor(timestamp + offset) || 0, -LATEST / 5), LATEST);
  return { date: new Date(seconds * 1000), offset };
}

/** Such as `2008-01-10`. */
export function formatDay(moment: Moment, zone: Timezone = "original"): string {
  return wallClock(moment, zone).date.toISOString().slice(0, 10);
}

/** Such as `Thu 2008-01-10 17:51:00 -0330`. */
export function formatMoment(moment: Moment, zone: Timezone = "original"): string {
  const { date, offset } = wallClock(moment, zone);
  const minutes = Math.floor(Math.abs(offset) / 60);
  const digits = String(Math.floor(minutes / 60) * 100 + (minutes % 60)).padStart(4, "0");
  const time = date.toISOString().slice(0, 19).replace("T", " ");
  return `${WEEKDAYS[date.getUTCDay()]} ${time} ${offset < 0 ? "-" : "+"}${digits}`;
}
