// CRC-32. node:zlib takes longer to load than a small test to run, so its private binding is used.

type Crc32 = (data: Buffer | string, start: number) => number;

/** The binding's function, unless it is missing or Node has wrapped `process.binding` in a warning. */
export function nativeCrc32(): Crc32 | undefined {
  const { binding } = process as { binding?: (name: string) => { crc32?: Crc32 } };
  return binding?.name === "binding" ? binding("zlib").crc32 : undefined;
}

const crc32: Crc32 = nativeCrc32() ?? process.getBuiltinModule("node:zlib").crc32;

/** The CRC-32 of some bytes, or of a text's UTF-8. */
export function checksum(data: Buffer | string): number {
  return crc32(data, 0) >>> 0;
}
