import { type Formats, NAMED_FORMATS } from "@souk/repository";
import { type Command, InvalidArgumentError, Option } from "commander";

const NAMES: ReadonlyMap<string, Formats> = new Map([
  ...Object.entries(NAMED_FORMATS),
  ...["default", "default-rich-root", "bzr"].map((alias) => [alias, NAMED_FORMATS["2a"]] as const),
]);

/** Adds `--format NAME`, whose value is a `Formats`. As in brz, `--NAME` says the same. */
export function addFormatOption(command: Command, fallback: string): void {
  const listed = Object.keys(NAMED_FORMATS).join(", ");
  command.option("--format <name>", `one of ${listed} (default: ${fallback})`, (name) => {
    const formats = NAMES.get(name);
    if (formats) return formats;
    throw new InvalidArgumentError(`Souk can make ${listed}.`);
  });
  for (const [name, format] of NAMES)
    command.addOption(new Option(`--${name}`).implies({ format }).hideHelp());
}
