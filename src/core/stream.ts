// Tests may overlap, but their text must not. Only the oldest unprinted test writes directly; the
// text of the others waits for their turn.
import { comment } from "../protocol/tap-writing.ts";

/** A test's place in the output. */
export interface Turn {
  /** Its text, while earlier turns are not over. */
  held: string;
  /** Its last line, once it has ended. */
  line: string | undefined;
  /** Text from outside any test that follows that line. */
  trailing: string;
  /** What to repeat on standard error after that line. */
  echo: string;
  next: Turn | undefined;
}

/** Stands for the `# ` of captured output, which may go on with a line. No other text holds it. */
const CONTINUES = "\0";

/** One file's output. */
export class Stream {
  readonly #write: (text: string) => unknown;
  /** Repeats text on standard error. Undefined unless the reader hides comments. */
  readonly echo: ((text: string) => unknown) | undefined;
  /** The turns that are not printed yet, as a linked list. */
  #first: Turn | undefined;
  #last: Turn | undefined;
  /** Captured output has left a comment line unfinished. */
  #midLine = false;

  constructor(write: (text: string) => unknown, echo?: (text: string) => unknown) {
    this.#write = write;
    this.echo = echo;
  }

  /** Takes the next place in the output. */
  open(): Turn {
    const turn: Turn = { held: "", line: undefined, trailing: "", echo: "", next: undefined };
    if (this.#last) this.#last.next = turn;
    else this.#first = turn;
    this.#last = turn;
    return turn;
  }

  /** Prints whole lines in a turn. Without an open one, they come after all turns so far. */
  print(turn: Turn | undefined, text: string): void {
    const isOpen = turn !== undefined && turn.line === undefined;
    if (!this.#last || (isOpen && turn === this.#first)) this.write(text);
    else if (isOpen) turn.held += text;
    else this.#last.trailing += text;
  }

  /** Prints, as comments, what the tested code wrote, which need not be whole lines. */
  capture(turn: Turn | undefined, text: string): void {
    if (text === "") return;
    const comments = comment(text);
    const ended = /[\n\r\u2028\u2029]$/.test(text);
    const isWhole = ended && !this.#midLine && this.#first === this.#last;
    this.print(turn, isWhole ? comments : CONTINUES + comments.slice(2, ended ? undefined : -1));
  }

  /** Ends a turn with a line, and prints all the turns that waited for it. */
  close(turn: Turn, line: string): void {
    turn.line = line;
    while (this.#first?.line !== undefined) {
      const over: Turn = this.#first;
      this.#first = over.next;
      over.next = undefined;
      this.write(over.line as string);
      if (over.echo !== "") this.echo?.(over.echo);
      this.write(over.trailing + (this.#first?.held ?? ""));
      if (this.#first) this.#first.held = "";
      else this.#last = undefined;
    }
  }

  /** The stream is about to end early: prints all text that waits, and drops the lines that do. */
  cutShort(): void {
    for (let turn = this.#first; turn; turn = turn.next) {
      this.write(turn.held + turn.trailing);
      turn.held = turn.trailing = "";
      turn.line &&= "";
    }
  }

  /** Writes now, out of turn. Any text but captured output first ends an unfinished line. */
  write(text: string): void {
    if (text === "") return;
    let bytes = text;
    if (this.#midLine || text.includes(CONTINUES)) {
      bytes = "";
      for (const piece of text.split(/(?=\0)|(?<=\n)/)) {
        if (piece.startsWith(CONTINUES)) bytes += (this.#midLine ? "" : "# ") + piece.slice(1);
        else bytes += (this.#midLine ? "\n" : "") + piece;
        this.#midLine = !piece.endsWith("\n");
      }
    }
    this.#write(bytes);
  }
}
