import type { ErrorData } from "./error-data.ts";

/** The stable name of a kind of error. */
export type ErrorCode = keyof ErrorData;

// A registered symbol, so that two copies of this package recognise each other's errors.
const MARK = Symbol.for("souk.error");

/** Every error that Souk raises on purpose. Recognise one with `hasCode`, not `instanceof`. */
export class SoukError<Code extends ErrorCode = ErrorCode> extends Error {
  override readonly name: string = "SoukError";
  readonly code: Code;
  readonly data: ErrorData[Code];

  constructor(code: Code, message: string, data: ErrorData[Code], options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
    this.data = data;
  }
}
Object.defineProperty(SoukError.prototype, MARK, { value: true });

/** A `SoukError` with one of these codes, whose `data` narrows with its `code`. */
export type ErrorWithCode<Code extends ErrorCode = ErrorCode> = { [C in Code]: SoukError<C> }[Code];

/** Whether a caught value is an error of Souk's, from any copy of this package. */
export function isSoukError(error: unknown): error is ErrorWithCode {
  return typeof error === "object" && error !== null && MARK in error;
}

/** Whether a caught value is an error of Souk's with one of these codes. */
export function hasCode<const Code extends ErrorCode>(
  error: unknown,
  ...codes: readonly Code[]
): error is ErrorWithCode<Code> {
  return isSoukError(error) && (codes as readonly ErrorCode[]).includes(error.code);
}

/** What `work` gives, or `undefined` where it fails with one of these codes. */
export async function unlessCode<T>(
  work: Promise<T>,
  ...codes: readonly ErrorCode[]
): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    if (hasCode(error, ...codes)) return undefined;
    throw error;
  }
}
