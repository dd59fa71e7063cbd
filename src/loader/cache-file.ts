// Records by key in one file, which many processes read and append to without a lock. A process
// reads only the records that it asks for. One that is damaged, or lost in a race, is just missing.
//
// All numbers are 32 bits. The file is a row of batches, and a later record replaces an earlier one:
//   batch:  MAGIC, a count, for each record its key's checksum and its length, the records
//   record: a checksum of the rest, a count, the length of each part, the parts (the key first)
import { attempt, unlessThrown } from "../system/attempt.ts";
import { writeAtomically } from "../system/files.ts";
import { checksum } from "../system/internals/checksum.ts";
import { fs, path } from "../system/node.ts";

const { closeSync, mkdirSync, openSync, readSync, statSync, writeSync } = fs;
const MAGIC = 0x33_70_61_74;

/** A key, and the parts to keep under it. */
export type Entry = [key: string, parts: (Buffer | string)[]];

/** A record's bytes, and the number that stands for its key. Two keys with one number cost only time. */
type Numbered = [id: number, record: Buffer];

function toBytes(numbers: number[]): Buffer {
  return Buffer.from(Uint32Array.from(numbers).buffer);
}

/** The numbers at the start of bytes that were read. Buffer's own methods are slow to warm up. */
function toNumbers({ buffer, byteOffset, length }: Buffer): Uint32Array {
  return new Uint32Array(buffer, byteOffset, Math.floor(length / 4));
}

function toRecord([key, parts]: Entry): Numbered {
  const all = [key, ...parts].map((part) => (typeof part === "string" ? Buffer.from(part) : part));
  const record = Buffer.concat([toBytes([0, all.length, ...all.map((it) => it.length)]), ...all]);
  record.set(toBytes([checksum(record.subarray(4))]));
  return [checksum(key), record];
}

function toParts(record: Buffer): Buffer[] {
  const numbers = toNumbers(record);
  if (numbers[0] !== checksum(record.subarray(4))) return [];
  const lengths = numbers.subarray(2, 2 + (numbers[1] ?? 0));
  let end = 8 + lengths.byteLength;
  return Array.from(lengths, (length) => {
    end += length;
    return record.subarray(end - length, end);
  });
}

function toBatch(records: Numbered[]): Buffer {
  const list = records.flatMap(([id, record]) => [id, record.length]);
  const head = toBytes([MAGIC, records.length, ...list]);
  return Buffer.concat([head, ...records.map(([, record]) => record)]);
}

/** One such file, as it was at the last `refresh`. No method throws. */
export class CacheFile {
  readonly #file: string;
  readonly #makesFolder: boolean;
  #open: { descriptor: number; inode: number } | undefined;
  readonly #places = new Map<number, [start: number, length: number]>();
  #batches = 0;
  #scanned = 0;
  #size = 0;

  constructor(file: string, makesFolder = true) {
    this.#file = file;
    this.#makesFolder = makesFolder;
    this.refresh();
  }

  /** Whether there is such a file. */
  get exists(): boolean {
    return this.#open !== undefined;
  }

  /** Whether many batches make the file slow to open, or damage hides its end. */
  get isUntidy(): boolean {
    return this.#scanned !== this.#size || this.#batches > 8 + this.#places.size / 32;
  }

  /** The parts that are kept under exactly this key. They lie in `room`, if they fit. */
  get(key: string, room?: Buffer): Buffer[] | undefined {
    const place = this.#places.get(checksum(key));
    const parts = place && unlessThrown(() => toParts(this.#read(...place, room)));
    return parts?.shift()?.toString() === key ? parts : undefined;
  }

  /** Adds entries with one write, unless the file is read-only, or the disk full. */
  put(entries: Entry[]): void {
    attempt(() => {
      if (this.#makesFolder && !this.exists)
        mkdirSync(path.dirname(this.#file), { recursive: true });
      const descriptor = openSync(this.#file, "a");
      attempt(() => writeSync(descriptor, toBatch(entries.map(toRecord))));
      closeSync(descriptor);
      this.refresh();
    });
  }

  /** Takes in what has been added since, or the file that has taken this one's place. */
  refresh(): void {
    try {
      // While a file is open, no new one can get its inode.
      const { ino, size } = statSync(this.#file);
      if (ino !== this.#open?.inode || size < this.#size) this.#close();
      this.#open ??= { descriptor: openSync(this.#file, "r"), inode: ino };
      this.#size = size;
      while (this.#scanned < size && this.#scanBatch()) this.#batches++;
    } catch {
      this.#close();
    }
  }

  /** Writes the file anew as one batch, without the records that were replaced. */
  compact(): void {
    attempt(() => {
      const records = [...this.#places].map(([id, place]): Numbered => [id, this.#read(...place)]);
      // Windows replaces no file that is open.
      this.#close();
      writeAtomically(this.#file, toBatch(records));
    });
    this.refresh();
    this.#batches = 0;
  }

  #close(): void {
    const open = this.#open;
    if (open) attempt(() => closeSync(open.descriptor));
    this.#open = undefined;
    this.#places.clear();
    this.#batches = this.#scanned = this.#size = 0;
  }

  #read(start: number, length: number, room?: Buffer): Buffer {
    const bytes = room && room.length >= length ? room : Buffer.allocUnsafe(length);
    return bytes.subarray(0, readSync(this.#open?.descriptor ?? -1, bytes, 0, length, start));
  }

  /** Notes where the next batch has its records. False if it is not all there. */
  #scanBatch(): boolean {
    const [magic, count = Infinity] = toNumbers(this.#read(this.#scanned, 8));
    let start = this.#scanned + 8 + 8 * count;
    if (magic !== MAGIC || start > this.#size) return false;
    const list = toNumbers(this.#read(this.#scanned + 8, 8 * count));
    for (let at = 0; at < list.length; at += 2) {
      const length = list[at + 1] as number;
      if (start + length > this.#size) return false;
      this.#places.set(list[at] as number, [start, length]);
      start += length;
    }
    this.#scanned = start;
    return true;
  }
}
