import { field } from "./fields.ts";

// Pieces that many verbs share. Schemas are made once, so the table costs little at start-up.

export const READS = { retry: "read", writes: false } as const;
export const SETS = { retry: "idem", writes: true } as const;
export const CHANGES = { retry: "semi", writes: true } as const;

export const AT = { path: field.bytes } as const;
export const OK = { status: field.word("ok") } as const;
export const ANSWER = { answer: field.yesNo } as const;

/** A lock token that older clients leave out. */
export const optionalToken = field.optional(field.maybeBytes);
