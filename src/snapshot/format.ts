// The snapshot file, formats 1 and 2. Users' repositories hold these: every release must read them.
import { withoutMark } from "../system/text.ts";

/** The format that is written. */
export const FORMAT = 2;

/** A stored string, or the serialized form of another value: today's, or that of format 1. */
export interface Entry {
  kind: "text" | "value" | "value, format 1";
  content: string;
}

/** Entries by key: `"description" #1`, `"description" "name"`, `"description" (2) #1`. */
export type Entries = Map<string, Entry>;

const STRING = String.raw`"(?:[^"\\]|\\.)*"`;
const OWNER = String.raw`${STRING}(?: \(\d+\))?`;
const HEADING = new RegExp(
  String.raw`^== (${OWNER} (?:#\d+|${STRING})) (text|value|value, format 1)$`,
);
/** What an editor, git or a terminal might change or hide: controls and final white space too. */
const FRAGILE = /\\|(?!\t)[\p{Cc}\p{Cs}\u2028\u2029\ufeff\ufffd]|\s$/gu;

/** A character as it is escaped in a snapshot: in a file, or in a template literal. */
export function escaped(character: string): string {
  if ("\\`$".includes(character)) return `\\${character}`;
  if (character === "\r") return "\\r";
  const code = (character.codePointAt(0) ?? 0).toString(16);
  return code.length > 4 ? `\\u{${code}}` : `\\u${code.padStart(4, "0")}`;
}

function quoted(text: string): string {
  return JSON.stringify(text).replace(/[\x7f-\x9f\u2028\u2029\ufeff\ufffd]/g, escaped);
}

/** The part of a key that names a test: the `occurrence`th with this description. */
export function ownerKey(description: string, occurrence: number): string {
  return quoted(description) + (occurrence > 1 ? ` (${occurrence})` : "");
}

/** The key of a test's snapshot with this name or number. */
export function entryKey(owner: string, name: string | number): string {
  return `${owner} ${typeof name === "number" ? `#${name}` : quoted(name)}`;
}

/** The test's part of an entry's key. */
export function ownerOf(key: string): string {
  return new RegExp(`^${OWNER}`).exec(key)?.[0] ?? "";
}

function unescapeLine(line: string, fail: (problem: string) => never): string {
  return line.replace(/\\(?:(\\)|(r)|u([\da-f]{4}))?/g, (_, slash, cr, code) => {
    if (code) return String.fromCharCode(Number.parseInt(code, 16));
    return slash ?? (cr ? "\r" : fail("has an unknown escape"));
  });
}

/** The text of a snapshot file. Entries are sorted, so that their order never depends on a run. */
export function formatEntries(entries: Entries): string {
  const sortKey = (key: string): string =>
    key.replace(/#(\d+)$/, (_, n) => `#${n.padStart(9, "0")}`);
  const sorted = [...entries].sort(([a], [b]) => (sortKey(a) < sortKey(b) ? -1 : 1));
  const blocks = sorted.map(([key, { kind, content }]) => {
    const lines = content.split("\n").map((line) => line.replace(FRAGILE, escaped));
    return `== ${key} ${kind}\n${lines.map((line) => (line ? `| ${line}\n` : "|\n")).join("")}`;
  });
  return [`tapcheck snapshots, format ${FORMAT}\n`, ...blocks, "end\n"].join("\n");
}

/** Reads a snapshot file's text. Throws an error that says what is wrong with it. */
export function parseEntries(text: string): { format: number; entries: Entries } {
  const lines = Array.from(withoutMark(text).split("\n"), (line) => line.trimEnd());
  const version = /^tapcheck snapshots, format (\d+)$/.exec(lines[0] ?? "")?.[1];
  if (!version) throw new Error("is damaged: line 1 is not a tapcheck snapshot header");
  const format = Number(version);
  if (format < 1 || format > FORMAT) {
    throw new Error(
      `has format ${version}, and this tapcheck reads formats 1 to ${FORMAT}; upgrade tapcheck`,
    );
  }
  const entries: Entries = new Map();
  let entry: Entry | undefined;
  let lacksContent = false;
  let ended = false;
  for (const [index, line] of lines.entries()) {
    const fail = (problem: string): never => {
      throw new Error(`is damaged: line ${index + 1} ${problem}`);
    };
    if (index === 0 || line === "") continue;
    if (ended) fail('follows "end"');
    if (line.includes("\ufffd")) fail("is not UTF-8");
    if (entry && /^\|( |$)/.test(line)) {
      entry.content += (lacksContent ? "" : "\n") + unescapeLine(line.slice(2), fail);
      lacksContent = false;
      continue;
    }
    if (lacksContent) fail("follows an entry with no content");
    ended = line === "end";
    if (ended) continue;
    const [, key = "", kind] = HEADING.exec(line) ?? fail("is neither a heading nor content");
    if (entries.has(key)) fail("repeats an entry");
    const isFormer = format === 1 && kind === "value";
    entry = { kind: isFormer ? "value, format 1" : (kind as Entry["kind"]), content: "" };
    entries.set(key, entry);
    lacksContent = true;
  }
  if (!ended) throw new Error('is damaged: it is cut short before "end"');
  return { format, entries };
}
