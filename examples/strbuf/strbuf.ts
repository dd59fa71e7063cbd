import { format } from "node:util";

const NEWLINE = 0x0a;
const RETURN = 0x0d;

/** Text, taken as UTF-8, or bytes. */
export type Data = string | Uint8Array;

function bytesOf(data: Data): Uint8Array {
  // A copy, so that a buffer can be added to itself while it grows.
  return typeof data === "string" ? new TextEncoder().encode(data) : Uint8Array.from(data);
}

function isSpace(byte: number | undefined): boolean {
  return byte !== undefined && (byte === 0x20 || (byte >= 0x09 && byte <= 0x0d));
}

/**
 * A growable byte buffer in the manner of git's strbuf. `buf[len]` is always NUL, and `len < alloc`
 * once anything is allocated. The content may hold NULs too.
 */
export class Strbuf {
  buf: Uint8Array = new Uint8Array(1);
  len = 0;
  alloc = 0;

  /** Starts empty, with room for `hint` bytes. */
  constructor(hint = 0) {
    this.init(hint);
  }

  /** Forgets the content and the memory, and makes room for `hint` bytes. */
  init(hint = 0): void {
    this.buf = new Uint8Array(1);
    this.len = this.alloc = 0;
    if (hint > 0) this.grow(hint);
  }

  /** How many more bytes fit without growing. */
  avail(): number {
    return this.alloc === 0 ? 0 : this.alloc - this.len - 1;
  }

  /** Makes room for `extra` more bytes. */
  grow(extra: number): void {
    if (!Number.isSafeInteger(extra) || extra < 0) throw new RangeError(`cannot grow by ${extra}`);
    const needed = this.len + extra + 1;
    if (needed <= this.alloc) return;
    const larger = new Uint8Array(Math.max(needed, 2 * this.alloc));
    larger.set(this.bytes());
    this.buf = larger;
    this.alloc = larger.length;
  }

  /** Sets the length, within what is allocated. */
  setlen(len: number): void {
    if (!Number.isInteger(len) || len < 0 || len > this.len + this.avail()) {
      throw new RangeError(`length ${len} is outside the buffer`);
    }
    this.len = len;
    this.buf[len] = 0;
  }

  /** Empties the buffer and keeps its memory. */
  reset(): void {
    this.setlen(0);
  }

  /** Empties the buffer and gives up its memory. */
  release(): void {
    this.init();
  }

  /** Hands the content over, and starts afresh. */
  detach(): Uint8Array {
    const content = this.bytes();
    this.init();
    return content;
  }

  /** Replaces `length` bytes at `position` with `data`. */
  splice(position: number, length: number, data: Data): void {
    if (!(position >= 0 && length >= 0 && position + length <= this.len)) {
      throw new RangeError(`${length} bytes at ${position} are outside the content`);
    }
    const bytes = bytesOf(data);
    this.grow(Math.max(0, bytes.length - length));
    this.buf.copyWithin(position + bytes.length, position + length, this.len);
    this.buf.set(bytes, position);
    this.setlen(this.len + bytes.length - length);
  }

  insert(position: number, data: Data): void {
    this.splice(position, 0, data);
  }

  remove(position: number, length: number): void {
    this.splice(position, length, "");
  }

  add(data: Data): void {
    this.insert(this.len, data);
  }

  addch(byte: number): void {
    this.add(Uint8Array.of(byte));
  }

  /** Adds text as far as its first NUL, as a C string would end. */
  addstr(text: string): void {
    this.add(text.split("\0", 1)[0] ?? "");
  }

  addf(template: string, ...args: unknown[]): void {
    this.add(format(template, ...args));
  }

  /** Drops ASCII white space from both ends. */
  trim(): void {
    while (this.len > 0 && isSpace(this.buf[this.len - 1])) this.setlen(this.len - 1);
    const start = this.bytes().findIndex((byte) => !isSpace(byte));
    if (start > 0) this.remove(0, start);
  }

  /** Cuts after each `terminator`, which stays with its piece, into at most `max` pieces. */
  split(terminator: number, max = Infinity): Strbuf[] {
    const pieces: Strbuf[] = [];
    for (let start = 0; start < this.len; ) {
      const found = pieces.length + 1 < max ? this.bytes().indexOf(terminator, start) : -1;
      const end = found === -1 ? this.len : found + 1;
      const piece = new Strbuf();
      piece.add(this.buf.subarray(start, end));
      pieces.push(piece);
      start = end;
    }
    return pieces;
  }

  /** Replaces the content with the next line, less its LF or CRLF. Returns false at the end. */
  getline(input: Iterator<number>): boolean {
    this.reset();
    for (let next = input.next(); !next.done; next = input.next()) {
      if (next.value === NEWLINE) {
        if (this.buf[this.len - 1] === RETURN) this.setlen(this.len - 1);
        return true;
      }
      this.addch(next.value);
    }
    return this.len > 0;
  }

  /** The content, as a view. */
  bytes(): Uint8Array {
    return this.buf.subarray(0, this.len);
  }

  toString(): string {
    return new TextDecoder().decode(this.bytes());
  }
}
