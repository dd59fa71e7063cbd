// Text that waits for its turn, on disk once there is much of it.

import { atExit, scratchDirectory } from "./command-output.ts";
import { fs, path } from "./node.ts";

const CHUNK = 256 * 1024;

/** One file holds the chunks of all spools. */
let store: { descriptor: number; size: number } | undefined;

function openStore(): NonNullable<typeof store> {
  const descriptor = fs.openSync(path.join(scratchDirectory("spool").directory, "spool"), "w+");
  atExit(() => fs.closeSync(descriptor));
  return { descriptor, size: 0 };
}

/** Text that is added now and taken later, in bounded memory. */
export class Spool {
  #chunks: { position: number; length: number }[] = [];
  #text = "";

  add(text: string): void {
    this.#text += text;
    if (this.#text.length < CHUNK) return;
    store ??= openStore();
    const bytes = Buffer.from(this.#text);
    fs.writeFileSync(store.descriptor, bytes);
    this.#chunks.push({ position: store.size, length: bytes.length });
    store.size += bytes.length;
    this.#text = "";
  }

  /** Gives back all that was added, in pieces that never split an addition, and forgets it. */
  drain(take: (text: string) => void): void {
    for (const { position, length } of this.#chunks.splice(0)) {
      const bytes = Buffer.allocUnsafe(length);
      fs.readSync(store?.descriptor ?? -1, bytes, 0, length, position);
      take(bytes.toString());
    }
    if (this.#text !== "") take(this.#text);
    this.#text = "";
  }
}

/** The same, for values that JSON can hold. */
export class JsonSpool<Value> {
  /** How many have been added. */
  count = 0;
  readonly #lines = new Spool();

  add(value: Value): void {
    this.count++;
    this.#lines.add(`${JSON.stringify(value)}\n`);
  }

  drain(take: (value: Value) => void): void {
    this.#lines.drain((text) => {
      for (const line of text.slice(0, -1).split("\n")) take(JSON.parse(line));
    });
  }
}
