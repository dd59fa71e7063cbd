// Tests may overlap, but their text must not. Only the oldest unprinted test writes directly; the
// text of the others waits for their turn.
import { comment } from "../protocol/tap-writing.ts";
import { BROKEN_PIPE } from "../system/write.ts";
import { currentFile } from "./records.ts";

/** A test's place in the output. */
export interface Turn {
  /** Its text, while earlier turns are not over. */
  held: string;
  /** Its last line, once it has ended. */
  line?: string;
  /** Text from outside any test that follows that line. */
  trailing: string;
  /** What to repeat on standard error after that line. */
  echo: string;
  next?: Turn;
}

/** What a file has yet to print. */
export interface Stream {
  /** The turns that are not printed yet, as a linked list. */
  first?: Turn;
  last?: Turn;
  /** Captured output has left a comment line unfinished. */
  midLine?: boolean;
}

/** Stands for the `# ` of captured output, which may go on with a line. No other text holds it. */
const CONTINUES = "\0";

/** Writes now, out of turn. Any text but captured output first ends an unfinished line. */
export function write(text: string): void {
  if (text === "") return;
  const { stream, host } = currentFile();
  let bytes = text;
  if (stream.midLine || text.includes(CONTINUES)) {
    bytes = "";
    for (const piece of text.split(/(?=\0)|(?<=\n)/)) {
      if (piece.startsWith(CONTINUES)) bytes += (stream.midLine ? "" : "# ") + piece.slice(1);
      else bytes += (stream.midLine ? "\n" : "") + piece;
      stream.midLine = !piece.endsWith("\n");
    }
  }
  if (!host.write(1, bytes)) host.exit(BROKEN_PIPE);
}

/** prove hides comments unless it is verbose, so a failure's are repeated on standard error. */
export function echo(comments: string): void {
  const { settings, host } = currentFile();
  if (settings.commentsHidden && comments !== "") host.write(2, comments);
}

/** Takes the next place in the output. */
export function openTurn(): Turn {
  const { stream } = currentFile();
  const turn: Turn = { held: "", trailing: "", echo: "" };
  if (stream.last) stream.last.next = turn;
  else stream.first = turn;
  stream.last = turn;
  return turn;
}

/** Prints whole lines in a turn. Without an open one, they come after all turns so far. */
export function print(turn: Turn | undefined, text: string): void {
  const { first, last } = currentFile().stream;
  const isOpen = turn !== undefined && turn.line === undefined;
  if (!last || (isOpen && turn === first)) write(text);
  else if (isOpen) turn.held += text;
  else last.trailing += text;
}

/** Prints, as comments, what the tested code wrote, which need not be whole lines. */
export function printCaptured(turn: Turn | undefined, text: string): void {
  if (text === "") return;
  const { first, last, midLine } = currentFile().stream;
  const comments = comment(text);
  const ended = /[\n\r\u2028\u2029]$/.test(text);
  const isWhole = ended && !midLine && first === last;
  print(turn, isWhole ? comments : CONTINUES + comments.slice(2, ended ? undefined : -1));
}

/** Ends a turn with a line, and prints all the turns that waited for it. */
export function closeTurn(turn: Turn, line: string): void {
  const { stream } = currentFile();
  turn.line = line;
  for (let over = stream.first; over?.line !== undefined; over = stream.first) {
    stream.first = over.next;
    over.next = undefined;
    write(over.line);
    echo(over.echo);
    write(over.trailing + (stream.first?.held ?? ""));
    if (stream.first) stream.first.held = "";
    else stream.last = undefined;
  }
}

/** The stream is about to end early: prints all text that waits, and drops the lines that do. */
export function cutShort(): void {
  for (let turn = currentFile().stream.first; turn; turn = turn.next) {
    write(turn.held + turn.trailing);
    turn.held = turn.trailing = "";
    turn.line &&= "";
  }
}
