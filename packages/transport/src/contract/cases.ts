import { byteStringOf, bytesOf, type ErrorCode } from "@souk/bytes";
import { expect } from "vitest";
import type { Transport, TransportCapabilities } from "../transport.ts";

export interface CaseContext {
  /** The transport under test, at an empty folder. */
  readonly t: Transport;
  /** Makes files, and the folders above them. */
  given(files: Readonly<Record<string, string | Uint8Array>>): Promise<void>;
}

export interface Case {
  readonly name: string;
  /** The case applies to transports whose capabilities have these values. */
  readonly needs?: Partial<TransportCapabilities>;
  run(context: CaseContext): Promise<void>;
}

export function needing(needs: Case["needs"], cases: readonly Case[]): Case[] {
  return cases.map((one) => ({ ...one, needs: { ...needs, ...one.needs } }));
}

export async function contentOf(transport: Transport, path: string): Promise<string> {
  return byteStringOf(await transport.get(path));
}

export async function all<T>(items: AsyncIterable<T>): Promise<T[]> {
  const found: T[] = [];
  for await (const item of items) found.push(item);
  return found;
}

export async function failsWith(work: Promise<unknown>, ...codes: ErrorCode[]): Promise<void> {
  const outcome = await work.then(
    () => "success",
    (error: { code?: string }) => error.code ?? error,
  );
  expect(outcome).toBeOneOf(codes);
}

/** Bytes in which no stretch repeats, so that a wrong offset shows. */
export function noise(length: number): Uint8Array {
  const bytes = Buffer.alloc(length);
  for (let at = 0, state = 1; at < length; at++) {
    state = (Math.imul(state, 1_103_515_245) + 12_345) >>> 0;
    bytes[at] = state >>> 24;
  }
  return bytes;
}

export async function* streamOf(...parts: (string | Error)[]): AsyncIterable<Uint8Array> {
  for (const part of parts) {
    if (part instanceof Error) throw part;
    yield bytesOf(part);
  }
}
