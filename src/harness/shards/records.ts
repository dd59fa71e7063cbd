// What a shard's stream carries for the merge, beyond its TAP: `#@ shard` lines of JSON, just
// before the plan. So a stream that has its plan has all of them.
import type { Event, FileEndEvent, TestEvent } from "../../protocol/events.ts";
import { asciiJson } from "../../protocol/records.ts";
import type { RerunOptions } from "../../reporters/rerun.ts";
import { attempt } from "../../system/attempt.ts";
import { print } from "../../system/command-output.ts";
import { ensure } from "../../system/maps.ts";
import { JsonSpool, Spool } from "../../system/spool.ts";
import type { Measured } from "../coverage/coverage.ts";
import type { Figures, Thresholds } from "../coverage/figures.ts";

/** Goes up when a merge of an earlier release would misread the records. */
const FORMAT = 1;

/** A record longer than this is cut into lines. All but the last have a plus after the mark. */
const MAX_LINE = 100_000;

const DAMAGED = "its #@ lines are damaged";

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

/** One test file, as a shard ran it. */
export interface StoredFile {
  result: FileEndEvent;
  tests: JsonSpool<TestEvent>;
}

/** What a shard ran, as its records or its TAP lines tell it. */
export interface Account {
  files: StoredFile[];
  /** The faults of its run, which belong to no file. */
  problems: string[];
  summary?: ShardSummary;
  figures?: Figures;
}

/** Figures are many and alike. Users' text is never packed: a CI service must see a secret to hide it. */
function packCoverage({ figures, thresholds }: Measured): ShardSummary["coverage"] {
  const { deflateSync } = process.getBuiltinModule("node:zlib");
  return { figures: deflateSync(JSON.stringify([...figures])).toString("base64"), thresholds };
}

function unpackFigures(packed: string): Figures {
  const { inflateSync } = process.getBuiltinModule("node:zlib");
  return new Map(JSON.parse(inflateSync(Buffer.from(packed, "base64")).toString()));
}

function recordLines(record: object): string {
  const text = asciiJson(record);
  let lines = "";
  for (let start = 0; start < text.length; start += MAX_LINE) {
    const end = start + MAX_LINE;
    lines += `#@ shard${end < text.length ? "+" : ""} ${text.slice(start, end)}\n`;
  }
  return lines;
}

/** Keeps a shard's events until its run ends. */
export type Recorder = ReturnType<typeof createRecorder>;

/** With `quiet`, what a passing test printed stays out of the records as it does of the TAP. */
export function createRecorder(quiet?: boolean) {
  const lines = new Spool();
  return {
    listener(event: Event): void {
      if (event.type !== "test" && event.type !== "file-end") return;
      const output =
        event.type === "test"
          ? { notes: [] }
          : { notes: [], stderr: [], flat: event.flat && { ...event.flat, notes: [] } };
      lines.add(recordLines([quiet && event.status !== "fail" ? { ...event, ...output } : event]));
    },

    /** Writes all records to standard output. */
    finish(summary: Omit<ShardSummary, "format">, measured?: Measured): void {
      const coverage = measured && packCoverage(measured);
      lines.drain(print);
      print(recordLines({ format: FORMAT, ...summary, coverage }));
    },
  };
}

function hasAllTests({ result: { counts, flat }, tests }: StoredFile): boolean {
  const numbers = [...Object.values(counts), ...Object.values(flat?.counts ?? {})];
  return tests.count === numbers.reduce((sum, number) => sum + number);
}

/** Reads the records of one stream, each of which is a list of events or the summary. */
export class ShardRecords {
  readonly account: Account = { files: [], problems: [] };
  /** A file that never ends is left out, as it was from the shard's report. */
  readonly #running = new Map<string, JsonSpool<TestEvent>>();
  #json = "";
  #seen = false;
  #damaged = false;

  /** Takes the next line of the stream, and says whether it was part of a record. */
  take(line: string): boolean {
    const [mark, continued] = /^#@ shard(\+)? /.exec(line) ?? [];
    if (!mark) return false;
    this.#json += line.slice(mark.length);
    if (continued) return true;
    this.#seen = true;
    this.#damaged ||= attempt(() => this.#add(JSON.parse(this.#json))).threw;
    this.#json = "";
    return true;
  }

  /** Why the records, if there are any, cannot stand for a stream that did or did not fail. */
  fault(failed: boolean): string | undefined {
    if (!this.#seen) return undefined;
    const { files, problems, summary } = this.account;
    if (!summary || this.#damaged) return DAMAGED;
    if (summary.format > FORMAT) return "a newer tapcheck wrote it; merge with that one";
    if (!files.every(hasAllTests) || (!summary.partial && files.length !== summary.files))
      return DAMAGED;
    const shown = problems.length > 0 || files.some(({ result }) => result.status === "fail");
    return failed && !shown ? "it has a failure that its #@ lines lack" : undefined;
  }

  #add(record: (TestEvent | FileEndEvent)[] | ShardSummary): void {
    if (!Array.isArray(record)) {
      const figures = record.coverage && unpackFigures(record.coverage.figures);
      Object.assign(this.account, { summary: record, problems: record.problems, figures });
      return;
    }
    for (const event of record) {
      const tests = ensure(this.#running, event.file, () => new JsonSpool());
      if (event.type === "test") {
        tests.add({ ...event, origin: event.file });
      } else {
        this.#running.delete(event.file);
        this.account.files.push({ result: event, tests });
      }
    }
  }
}
