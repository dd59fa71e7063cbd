// Text that may be UTF-8 or UTF-16.
import { withoutMark } from "./text.ts";

/** Turns bytes into text, piece by piece. */
export interface Decoder {
  write(bytes: Buffer): string;
  end(): string;
}

/** The decoder for text that starts with `head`. UTF-16 shows in its mark, or in ASCII's zero bytes. */
export function decoderFor(head: Buffer): Decoder {
  const { StringDecoder } = process.getBuiltinModule("node:string_decoder");
  const [a, b, c, d] = head;
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0))
    return new StringDecoder("utf16le");
  if (!((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)))
    return new StringDecoder("utf8");
  const decoder = new StringDecoder("utf16le");
  let odd = Buffer.alloc(0);
  return {
    write(bytes) {
      const all = Buffer.concat([odd, bytes]);
      odd = all.subarray(all.length & ~1);
      return decoder.write(all.subarray(0, all.length & ~1).swap16());
    },
    end: () => decoder.end(),
  };
}

/** A whole file's text. */
export function decodeText(bytes: Buffer): string {
  const decoder = decoderFor(bytes);
  return withoutMark(decoder.write(bytes) + decoder.end());
}
