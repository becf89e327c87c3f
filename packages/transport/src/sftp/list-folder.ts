import { type ByteString, checkLimit, encodeText } from "@souk/bytes";
import type { FileEntryWithStats } from "ssh2";
import type { Channel } from "./channel.ts";

const MOST_ENTRIES = 1_000_000;
const END_OF_FILE = 1;

/** Reads a folder page by page, since ssh2's own listing has no bound. */
export async function listFolder(
  channel: Channel,
  shown: string,
  name: string,
): Promise<ByteString[]> {
  const handle = await channel.call<Buffer>(shown, (sftp, done) => sftp.opendir(name, done));
  const nextPage = (): Promise<FileEntryWithStats[] | undefined> =>
    channel.call(shown, (sftp, done) =>
      sftp.readdir(handle, (error, page) =>
        (error as { code?: number })?.code === END_OF_FILE ? done() : done(error, page),
      ),
    );
  const names: ByteString[] = [];
  try {
    for (let count = 0, page = await nextPage(); page; page = await nextPage()) {
      count += Math.max(page.length, 1);
      checkLimit("the number of files in a folder", count, MOST_ENTRIES);
      for (const { filename } of page) names.push(encodeText(filename));
    }
  } finally {
    channel.call(shown, (sftp, done) => sftp.close(handle, done)).catch(() => {});
  }
  return names.filter((one) => !/^\.{0,2}$|[/\0]/.test(one));
}
