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

/** Figures are many and alike. Users' text is never packed: a CI service must see a secret to hide it. */
function packFigures(figures: Figures): string {
  const { deflateSync } = process.getBuiltinModule("node:zlib");
  return deflateSync(JSON.stringify([...figures])).toString("base64");
}

function unpackFigures(packed: string): Figures {
  const { inflateSync } = process.getBuiltinModule("node:zlib");
  return new Map(JSON.parse(inflateSync(Buffer.from(packed, "base64")).toString()));
}

function recordLines(text: string): string {
  let lines = "";
  for (let start = 0; start < text.length; start += MAX_LINE) {
    const end = start + MAX_LINE;
    lines += `#@ shard${end < text.length ? "+" : ""} ${text.slice(start, end)}\n`;
  }
  return lines;
}

/** Keeps a shard's events until its run ends. */
export class ShardRecorder {
  readonly #quiet: boolean;
  readonly #lines = new Spool();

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
    this.#lines.add(recordLines(asciiJson([kept])));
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
    this.#lines.drain(print);
    print(recordLines(asciiJson({ format: FORMAT, ...summary, coverage })));
  }
}

/** What the records of a stream have said so far. A damaged one leaves it with no summary. */
interface ReadRecords {
  seen: boolean;
  summary?: ShardSummary;
  figures?: Figures;
  /** Takes the next line of the stream, and says whether it was part of a record. */
  take(line: string): boolean;
}

/** Reads records, each of which is a list of events or the summary. */
export function readRecords(onEvent: (event: TestEvent | FileEndEvent) => void): ReadRecords {
  let json = "";
  let damaged = false;
  return {
    seen: false,
    take(line) {
      const [mark, continued] = /^#@ shard(\+)? /.exec(line) ?? [];
      if (!mark) return false;
      json += line.slice(mark.length);
      if (continued) return true;
      this.seen = true;
      try {
        const record = JSON.parse(json);
        if (Array.isArray(record)) record.forEach(onEvent);
        else if (!damaged) {
          this.figures = record.coverage && unpackFigures(record.coverage.figures);
          this.summary = record;
        }
      } catch {
        damaged = true;
        this.summary = undefined;
      }
      json = "";
      return true;
    },
  };
}
