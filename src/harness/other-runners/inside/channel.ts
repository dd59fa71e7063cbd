// How code inside a test process talks to the command, past whatever the tests log or mock.
import type { Group } from "../../../protocol/events.ts";
import type { Failure } from "../../../protocol/failure.ts";
import {
  FRAME,
  type Leaf,
  type OtherRunner,
  PATH_SEPARATOR,
} from "../../../protocol/other-runners.ts";
import { jsonRecordLine, parseLocation, type RecordKind } from "../../../protocol/records.ts";
import { fs, url } from "../../../system/node.ts";
import { clip, oneLine, splitLines, visible } from "../../../system/text.ts";
import { writeFully } from "../../../system/write.ts";
import { failureNotes } from "./failure.ts";

/** What a runner knows of a leaf. A failure gives it its first notes, its place and its reason. */
export interface Outcome extends Omit<Leaf, "notes" | "location"> {
  groups: Group[];
  declared?: string;
  failure?: Failure;
  notes?: string[];
}

/** These keep a leaf's record within the longest line that the command reads. */
const MAX_NOTES = 200;
const MAX_NOTE = 2000;

const { writeSync } = fs;

/** Sends whole lines. The break before them ends any line that a test has left unfinished. */
function send(text: string): void {
  const lines = text.replace(/\n$/, "").split("\n");
  writeFully(writeSync, 1, `\n${lines.map((line) => `${FRAME}${line}\n`).join("")}`);
}

/** Sends a record for each line of `text`. */
export function sendRecord(kind: RecordKind, text = ""): void {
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

/** The name of a test, from those on its path. */
export function pathName(path: Group[]): string {
  return path.map(([, name]) => name).join(PATH_SEPARATOR);
}

/** Sends a leaf's result. */
export function sendLeaf({ groups, declared, failure, ...leaf }: Outcome): void {
  const safe = (text = ""): string => visible(clip(text, MAX_NOTE));
  const notes = [
    ...(failure ? failureNotes(failure) : []),
    ...(leaf.notes ?? []).flatMap(splitLines),
  ];
  const more = notes.splice(MAX_NOTES).length;
  if (more > 0) notes.push(`... (output truncated: ${more} lines left out)`);
  const failed = leaf.status === "fail";
  const whole: Leaf = {
    ...leaf,
    description: oneLine(clip(leaf.description, MAX_NOTE)),
    reason: safe(failed ? notes[0] : splitLines(leaf.reason)[0]),
    notes: notes.map(safe),
    location: parseLocation(failure?.place ?? declared ?? ""),
  };
  send(
    (groups.length > 0 ? jsonRecordLine("groups", groups) : "") +
      (failed ? jsonRecordLine("failure", failure) : "") +
      `#@ leaf ${JSON.stringify(whole)}`,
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
