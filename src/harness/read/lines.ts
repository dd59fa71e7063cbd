// From bytes, however they are chunked or encoded, to whole lines of bounded length.

import { decodeText, encodingOf } from "../../system/encoding.ts";
import { fs } from "../../system/node.ts";

/** The longest line that is read whole, in characters. */
export const MAX_LINE = 2 ** 20;
const NOTHING = Buffer.alloc(0);

/** The first 64 KiB of a regular file, as text. Empty for a pipe, which this would use up. */
export function readHead(file: string): string {
  try {
    if (!fs.statSync(file).isFile()) return "";
    const head = Buffer.alloc(65_536);
    const descriptor = fs.openSync(file, "r");
    const length = fs.readSync(descriptor, head);
    fs.closeSync(descriptor);
    return decodeText(head.subarray(0, length));
  } catch {
    // Whoever goes on to use the file says what is wrong with it.
    return "";
  }
}

/** Calls back with each line, less its line ending, and with whether it had to be cut. */
export class LineSplitter {
  readonly #onLine: (line: string, cut: boolean) => void;
  #decoder: InstanceType<typeof TextDecoder> | undefined;
  #head: Buffer = NOTHING;
  #partial = "";

  /** Without an `encoding`, the first bytes tell it. */
  constructor(onLine: (line: string, cut: boolean) => void, encoding?: "utf-8") {
    this.#decoder = encoding && new TextDecoder(encoding);
    this.#onLine = onLine;
  }

  /** `more` says whether more bytes may follow. */
  write(bytes: Buffer, more = true): void {
    const all = this.#head.length > 0 ? Buffer.concat([this.#head, bytes]) : bytes;
    if (all.length >= 4 || (!more && all.length > 0))
      this.#decoder ??= new TextDecoder(encodingOf(all));
    this.#head = this.#decoder ? NOTHING : all;
    if (this.#decoder) this.#split(this.#decoder.decode(all, { stream: more }));
  }

  end(): void {
    this.write(NOTHING, false);
    if (this.#partial !== "") this.#split("\n");
  }

  #split(text: string): void {
    let from = 0;
    for (let end = text.indexOf("\n"); end !== -1; end = text.indexOf("\n", from)) {
      let line = this.#partial + text.slice(from, end);
      this.#partial = "";
      from = end + 1;
      if (line.length > MAX_LINE) {
        this.#onLine(line.slice(0, MAX_LINE), true);
        continue;
      }
      while (line.endsWith("\r")) line = line.slice(0, -1);
      this.#onLine(line.charCodeAt(0) === 0xfeff ? line.slice(1) : line, false);
    }
    if (this.#partial.length <= MAX_LINE) this.#partial += text.slice(from);
  }
}
