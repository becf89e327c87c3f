/** The same memory as a Buffer, for its searches and conversions. Only for code that needs Node. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
