// What tells two strings or byte sequences apart.

import { type Detail, detail } from "../protocol/failure.ts";
import { operands, SIDES } from "../runtime/show-value.ts";
import { escapeCharacter } from "../system/text.ts";

/** Shorter strings are compared at a glance. */
const GLANCE = 30;
const BYTES_SHOWN = 16;

/** How many items at the start are the same. */
export function commonPrefix(left: ArrayLike<unknown>, right: ArrayLike<unknown>): number {
  let length = 0;
  while (length < left.length && length < right.length && left[length] === right[length]) length++;
  return length;
}

function excerpt(text: string, index: number): string {
  if (index >= text.length) return "the end";
  const part = text.slice(index, index + 12).replace(/[\\"]/g, "\\$&");
  return `"${part.replace(/[^ -~]/gu, escapeCharacter)}"${index + 12 < text.length ? "..." : ""}`;
}

function kindOfDifference(left: string, right: string): string | undefined {
  const agree = (change: (text: string) => string): boolean => change(left) === change(right);
  if (agree((text) => text.replaceAll("\r\n", "\n"))) return "only the line endings differ";
  if (agree((text) => text.replace(/[\s\p{Cf}]+/gu, "")))
    return "only white space or invisible characters differ";
  if (agree((text) => text.normalize()))
    return "only the Unicode form differs (see String.normalize)";
  return undefined;
}

/** Says where two strings part, unless that is plain from the strings themselves. */
export function stringNotes(left: string, right: string): Detail[] {
  let index = commonPrefix(left, right);
  if (/[\ud800-\udbff]/.test(left[index - 1] ?? "")) index--;
  const plain = /^[\0-\x7f]*$/.test((left[index] ?? "") + (right[index] ?? ""));
  const kind = kindOfDifference(left, right);
  const multiLine = left.includes("\n") || right.includes("\n");
  const short = Math.max(left.length, right.length) <= GLANCE;
  const notes: string[] = [];
  if (!plain || (!short && !multiLine)) {
    notes.push(`they part at index ${index}: ${excerpt(left, index)} vs ${excerpt(right, index)}`);
  }
  if (kind && !(plain && short)) notes.push(kind);
  return notes.map((note) => detail("note", note));
}

/** The bytes of a Buffer, Uint8Array, DataView or ArrayBuffer. */
export function bytesOf(value: unknown): Uint8Array | undefined {
  if (value instanceof Uint8Array) return value;
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  if (value instanceof DataView)
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return undefined;
}

/** Each byte in hex. */
export function hexCells(bytes: Uint8Array): string[] {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0"));
}

/** Two byte sequences in hex, around the first offset that differs. */
export function compareBytes(left: Uint8Array, right: Uint8Array, names = SIDES): Detail[] {
  const offset = commonPrefix(left, right);
  const start = Math.max(0, offset - BYTES_SHOWN / 2);
  const dump = (bytes: Uint8Array): string => {
    const cells = hexCells(bytes.subarray(start, start + BYTES_SHOWN));
    cells[offset - start] = `[${cells[offset - start] ?? ""}]`;
    if (start > 0) cells.unshift("...");
    if (start + BYTES_SHOWN < bytes.length) cells.push("...");
    return `${cells.join(" ")} (${bytes.length} bytes)`;
  };
  const sides = operands(dump(left), dump(right), names);
  return [...sides, detail("offset", `0x${offset.toString(16)} (${offset})`)];
}
