import { ERROR_TABLE } from "../src/errors/error-table.ts";
import { field } from "../src/index.ts";
import { BRANCH_VERBS } from "../src/verbs/branch-verbs.ts";
import { CONTROL_VERBS } from "../src/verbs/control-verbs.ts";
import { FILE_VERBS } from "../src/verbs/file-verbs.ts";
import { REPOSITORY_READ_VERBS } from "../src/verbs/repository-read-verbs.ts";
import { REPOSITORY_WRITE_VERBS } from "../src/verbs/repository-write-verbs.ts";

const INTRODUCTION = `# Verbs

The requests of Bazaar's smart protocol, as Breezy 3.3 registers them. This page is made from the
table in \`@souk/protocol\`: after a change there, run \`npx vitest run packages/protocol/test/verbs --update\`.

Values are listed in their order on the wire. A bare name is opaque bytes, \`[name]\` may be left out,
\`name…\` repeats, and a quoted word stands as it is. A verb marked v3 needs version 3 of the protocol.

| Kind | On the wire |
|---|---|
| \`text\` | UTF-8 |
| \`decimal\`, \`octal\` | digits; octal ones follow \`0o\` |
| \`integer\`, \`list\`, \`(a, b)\` | a bencoded integer, list of strings, or pair |
| \`yesNo\`, \`trueFalse\`, \`letterFlag\` | \`yes\` or \`no\`, \`True\` or \`False\`, \`T\` or \`F\` |
| \`maybe…\` | the same, or empty for none |

| Retry class | Meaning | Sent again after a lost connection |
|---|---|---|
| read | changes nothing | yes |
| idem | twice is the same as once | yes |
| semi | a second time may fail, but harms nothing | yes |
| semivfs | like semi, on a file that somebody else may have made meanwhile | no |
| stream | its body can be read only once | only if the body has not begun |
| mutate | twice does damage | no |

Every verb whose class is not read writes, and a read-only server refuses it.
`;

const KINDS = new Map(Object.entries(field).map(([name, schema]) => [schema, name]));

function kindOf(schema): string {
  const { values, items } = schema._zod.def;
  if (values) return values.map((word) => `"${word}"`).join(" or ");
  return items ? `(${items.map(kindOf).join(", ")})` : (KINDS.get(schema) ?? "");
}

function describeValue([name, schema]): string {
  if (schema.rest) return `${describeValue([name, schema.rest])}…`;
  if (schema._zod.def.type === "optional")
    return `[${describeValue([name, schema._zod.def.innerType])}]`;
  const kind = kindOf(schema);
  if (name === "status") return kind;
  return kind === "bytes" ? name : `${name}: ${kind}`;
}

function message(forms, body): string {
  const values = [forms]
    .flat()
    .map((fields) => Object.entries(fields).map(describeValue).join(", "));
  const shown = values.filter(Boolean).map((one) => `\`${one}\``);
  return (
    [shown.join(" or "), { bytes: "a body", stream: "a stream" }[body]]
      .filter(Boolean)
      .join(", and ") || "nothing"
  );
}

function section(title: string, verbs): string {
  const rows = Object.entries(verbs).map(
    ([name, verb]) =>
      `| \`${name}\`${verb.needsVersion3 ? " (v3)" : ""} | ${verb.summary} | ${message(verb.args, verb.body)} | ${message(verb.reply, verb.replyBody)} | ${verb.retry} |`,
  );
  return `## ${title}\n\n| Verb | What it does | Takes | Gives | Retry |\n|---|---|---|---|---|\n${rows.join("\n")}\n`;
}

function errors(): string {
  const rows = Object.entries(ERROR_TABLE).map(([code, { names, exceptions = [] }]) => {
    const words = [...names, ...exceptions.map((name) => `error, ${name}`)];
    return `| \`${code}\` | ${words.map((word) => `\`${word}\``).join(" or ")} |`;
  });
  return `## Errors

An error is a tuple too. The first form listed is the one that Souk sends. Any other error travels as
\`error\`, a name and a sentence, and reaches the caller as \`ServerError\`.

| Code | The tuple starts with |\n|---|---|\n${rows.join("\n")}\n`;
}

export function verbReference(): string {
  return [
    INTRODUCTION,
    section("The server and its files", FILE_VERBS),
    section("Control directories", CONTROL_VERBS),
    section("Branches", BRANCH_VERBS),
    section("Reading a repository", REPOSITORY_READ_VERBS),
    section("Writing to a repository", REPOSITORY_WRITE_VERBS),
    errors(),
  ].join("\n");
}
