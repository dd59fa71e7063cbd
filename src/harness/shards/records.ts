// What a shard's stream carries for the merge, beyond its TAP: `#@ shard` lines of JSON, just
// before the plan. So a stream that has its plan has all of them.
import type { Event, FileEndEvent, Listener, TestEvent } from "../../protocol/events.ts";
import { asciiJson } from "../../protocol/records.ts";
import type { RerunOptions } from "../../reporters/rerun.ts";
import { print } from "../../system/command-output.ts";
import { Spool } from "../../system/spool.ts";
import type { Figures, Thresholds } from "../coverage/figures.ts";

/** Goes up when a merge of an earlier release would misread the records. */
export const FORMAT = 1;

/** A record longer than this is cut into lines. All but the last have a plus after the mark. */
const MAX_LINE = 100_000;
const MARK = "#@ shard";

/** How the problem ends that one shard cannot judge alone. */
export const PICKS_NO_TEST = "picks no test";

/** What a shard says of itself, in its last record. */
export interface ShardSummary {
  format: number;
  /** Of the split. */
  fingerprint?: string;
  /** How many files it set out to run. */
  files: number;
  /** Whether a selector, or an early end, kept some of their tests from running. */
  partial: boolean;
  problems: string[];
  notices: string[];
  duration: number;
  rerun: RerunOptions;
  coverage?: { figures: string; thresholds: Thresholds };
}

/** A record: some of the run's events, or the summary. */
export type ShardRecord = (TestEvent | FileEndEvent)[] | ShardSummary;

/** Figures are many and alike. Users' text is never packed: a CI service must see a secret to hide it. */
function packFigures(figures: Figures): string {
  const { deflateSync } = process.getBuiltinModule("node:zlib");
  return deflateSync(JSON.stringify([...figures])).toString("base64");
}

/** Undoes `packFigures`. Throws if the text is damaged. */
export function unpackFigures(packed: string): Figures {
  const { inflateSync } = process.getBuiltinModule("node:zlib");
  return new Map(JSON.parse(inflateSync(Buffer.from(packed, "base64")).toString()));
}

function recordLines(text: string): string {
  let lines = "";
  for (let start = 0; start < text.length; start += MAX_LINE) {
    const end = start + MAX_LINE;
    lines += `${MARK}${end < text.length ? "+" : ""} ${text.slice(start, end)}\n`;
  }
  return lines;
}

/** Keeps a shard's events until its run ends. */
export class ShardRecorder {
  readonly #quiet: boolean;
  readonly #lines = new Spool();
  #batch = "";

  /** With `quiet`, what a passing test printed stays out of the records as it does of the TAP. */
  constructor(quiet: boolean) {
    this.#quiet = quiet;
  }

  readonly listener: Listener = (event) => {
    if (event.type !== "test" && event.type !== "file-end") return;
    const output =
      event.type === "test"
        ? { notes: [] }
        : { notes: [], stderr: [], flat: event.flat && { ...event.flat, notes: [] } };
    const kept: Event = this.#quiet && event.status !== "fail" ? { ...event, ...output } : event;
    this.#batch += `,${asciiJson(kept)}`;
    if (this.#batch.length > MAX_LINE / 2) this.#flush();
  };

  /** Writes all records to standard output. */
  finish(
    summary: Omit<ShardSummary, "format" | "coverage">,
    measured?: { figures: Figures; thresholds: Thresholds },
  ): void {
    const coverage = measured && {
      figures: packFigures(measured.figures),
      thresholds: measured.thresholds,
    };
    this.#flush();
    this.#lines.drain(print);
    print(recordLines(asciiJson({ format: FORMAT, ...summary, coverage })));
  }

  #flush(): void {
    if (this.#batch !== "") this.#lines.add(recordLines(`[${this.#batch.slice(1)}]`));
    this.#batch = "";
  }
}

/** Gives a function that takes a stream's lines, and says of each whether it was part of a record. */
export function readRecords(onRecord: (json: string) => void): (line: string) => boolean {
  let start = "";
  return (line) => {
    if (line.startsWith(`${MARK}+ `)) start += line.slice(MARK.length + 2);
    else if (line.startsWith(`${MARK} `)) {
      onRecord(start + line.slice(MARK.length + 1));
      start = "";
    } else return false;
    return true;
  };
}
