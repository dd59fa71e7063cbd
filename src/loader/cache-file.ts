// Records by key in one file, which many processes read and append to without a lock. A process
// reads only the records that it asks for. One that is damaged, or lost in a race, is just missing.
//
// All numbers are 32 bits. The file is a row of batches, and a later record replaces an earlier one:
//   batch:  MAGIC, a count, for each record its key's checksum and its length, the records
//   record: a checksum of the rest, a count, the length of each part, the parts (the key first)
import { attempt } from "../system/attempt.ts";
import { writeAtomically } from "../system/files.ts";
import { checksum } from "../system/internals/checksum.ts";
import { fs, path } from "../system/node.ts";

const { closeSync, fstatSync, mkdirSync, openSync, readSync, statSync, writeSync } = fs;
const MAGIC = 0x31_70_61_74;
const LITTLE_ENDIAN = true;

/** A key, and the parts to keep under it. */
export type Entry = [key: string, parts: (Buffer | string)[]];

/** A record's bytes, and the number that stands for its key. Two keys with one number cost only time. */
type Numbered = [id: number, record: Buffer];

function toBytes(numbers: number[]): Buffer {
  const bytes = Buffer.alloc(4 * numbers.length);
  for (const [index, value] of numbers.entries()) bytes.writeUInt32LE(value, 4 * index);
  return bytes;
}

function toRecord([key, parts]: Entry): Numbered {
  const all = [key, ...parts].map((part) => (typeof part === "string" ? Buffer.from(part) : part));
  const lengths = all.map(({ length }) => length);
  const record = Buffer.concat([toBytes([0, all.length, ...lengths]), ...all]);
  record.writeUInt32LE(checksum(record.subarray(4)));
  return [checksum(key), record];
}

function toBatch(records: Numbered[]): Buffer {
  const list = records.flatMap(([id, record]) => [id, record.length]);
  const head = toBytes([MAGIC, records.length].concat(list));
  return Buffer.concat([head, ...records.map(([, record]) => record)]);
}

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** One such file, as it was at the last `refresh`. No method throws. */
export class CacheFile {
  readonly folder: string;
  readonly #file: string;
  readonly #makesFolder: boolean;
  #open: { descriptor: number; inode: number } | undefined;
  readonly #places = new Map<number, { start: number; length: number }>();
  #batches = 0;
  #scanned = 0;
  #size = 0;

  constructor(file: string, makesFolder = true) {
    this.folder = path.dirname(file);
    this.#makesFolder = makesFolder;
    this.#file = file;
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
    if (!place) return undefined;
    try {
      const record = this.#read(place.start, place.length, room);
      const view = viewOf(record);
      if (view.getUint32(0, LITTLE_ENDIAN) !== checksum(record.subarray(4))) return undefined;
      const count = view.getUint32(4, LITTLE_ENDIAN);
      const parts: Buffer[] = [];
      for (let index = 0, end = 8 + 4 * count; index < count; index++) {
        const start = end;
        end += view.getUint32(8 + 4 * index, LITTLE_ENDIAN);
        parts.push(record.subarray(start, end));
      }
      return parts.shift()?.toString() === key ? parts : undefined;
    } catch {
      return undefined;
    }
  }

  /** Adds entries with one write, and says whether they can now be found. */
  put(entries: Entry[]): boolean {
    if (entries.length === 0) return true;
    try {
      const batch = toBatch(entries.map(toRecord));
      if (this.#makesFolder && !this.exists) mkdirSync(this.folder, { recursive: true });
      const descriptor = openSync(this.#file, "a");
      try {
        const { size } = fstatSync(descriptor);
        writeSync(descriptor, batch);
        this.refresh();
        return this.#scanned >= size + batch.length;
      } finally {
        closeSync(descriptor);
      }
    } catch {
      // Read-only, full, or removed under us.
      return false;
    }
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
    try {
      const records = Array.from(
        this.#places,
        ([id, { start, length }]): Numbered => [id, this.#read(start, length)],
      );
      // Windows replaces no file that is open.
      this.#close();
      writeAtomically(this.#file, toBatch(records));
    } catch {
      // It stays as it is.
    }
    this.refresh();
    this.#batches = 0;
  }

  #close(): void {
    const { descriptor } = this.#open ?? {};
    if (descriptor !== undefined) attempt(() => closeSync(descriptor));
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
    const head = this.#read(this.#scanned, 8);
    if (head.length < 8 || head.readUInt32LE(0) !== MAGIC) return false;
    const listLength = 8 * head.readUInt32LE(4);
    let start = this.#scanned + 8 + listLength;
    if (start > this.#size) return false;
    const list = viewOf(this.#read(this.#scanned + 8, listLength));
    for (let at = 0; at < listLength; at += 8) {
      const length = list.getUint32(at + 4, LITTLE_ENDIAN);
      if (start + length > this.#size) return false;
      this.#places.set(list.getUint32(at, LITTLE_ENDIAN), { start, length });
      start += length;
    }
    this.#scanned = start;
    return true;
  }
}
