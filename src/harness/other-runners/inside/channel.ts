// How code inside a test process talks to the command, past whatever the tests log or mock.
import {
  FRAME,
  type Leaf,
  type LeafRecordKind,
  leafRecord,
  type OtherRunner,
} from "../../../protocol/other-runners.ts";
import { fs, url } from "../../../system/node.ts";
import { clip, oneLine, splitLines, visible } from "../../../system/text.ts";
import { writeFully } from "../../../system/write.ts";

/** These keep a leaf's record within the longest line that the command reads. */
const MAX_NOTES = 200;
const MAX_NOTE = 2000;

const { writeSync } = fs;

/** Sends whole lines. The break before them ends any line that a test has left unfinished. */
export function send(text: string): void {
  const lines = text.replace(/\n$/, "").split("\n");
  writeFully(writeSync, 1, `\n${lines.map((line) => `${FRAME}${line}\n`).join("")}`);
}

/** Sends a record for each line of `text`. */
export function sendRecord(kind: LeafRecordKind | "picked", text = ""): void {
  send(
    splitLines(text)
      .map((line) => `#@ ${kind} ${visible(line)}`.trimEnd())
      .join("\n"),
  );
}

/** Starts the stream. The version comes first, whenever the runner gets round to its own. */
export function sendStart(runner: OtherRunner): void {
  send(`TAP version 13\n#@ runner ${runner}`);
}

/** Sends some of the runner's own TAP. */
export function sendTap(text: string): void {
  if (text !== "TAP version 13\n") send(text);
}

/** Sends a leaf's result. */
export function sendLeaf(leaf: Leaf): void {
  const notes = leaf.notes.flatMap(splitLines);
  const more = notes.splice(MAX_NOTES).length;
  if (more > 0) notes.push(`... (output truncated: ${more} lines left out)`);
  const safe = (text: string): string => visible(clip(text, MAX_NOTE));
  send(
    leafRecord({
      ...leaf,
      description: oneLine(clip(leaf.description, MAX_NOTE)),
      reason: safe(splitLines(leaf.reason)[0] ?? ""),
      notes: notes.map(safe),
    }),
  );
}

/** Whether this is the test program itself. If so, keeps our flags from the programs that it forks. */
export function claimProcess(entry: string): boolean {
  if (!process.getBuiltinModule("node:worker_threads").isMainThread) return false;
  const ours = [entry, `--test-reporter=${url.pathToFileURL(entry)}`];
  process.execArgv = process.execArgv.filter(
    (arg, index, all) => !ours.includes(arg) && all[index + 1] !== entry,
  );
  return true;
}
