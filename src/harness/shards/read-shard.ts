// Reads the stored stream of one shard.
import { type FileEndEvent, noCounts } from "../../protocol/events.ts";
import { withoutColour } from "../../system/text.ts";
import type { Figures } from "../coverage/figures.ts";
import { judge } from "../read/judge.ts";
import { LineSplitter, readHead } from "../read/lines.ts";
import { TapReader } from "../read/reader.ts";
import { fromRecording } from "../run/output-source.ts";
import { PlainStream } from "./plain-stream.ts";
import {
  FORMAT,
  readRecords,
  type ShardRecord,
  type ShardSummary,
  unpackFigures,
} from "./records.ts";
import { type StoredFile, StoredFiles } from "./stored-files.ts";

/** What one shard's stream says. */
export interface Shard {
  /** Such as `2/3`. */
  part: string;
  /** The verdict on the stream itself. */
  stream: FileEndEvent;
  /** Whether the stream is whole and undamaged. */
  sound: boolean;
  files: StoredFile[];
  problems: string[];
  summary?: ShardSummary;
  figures?: Figures;
}

/** Which part of a run a file holds, if it is a shard's stream. `npm run` may print lines first. */
export function partOf(file: string): string | undefined {
  const head = withoutColour(readHead(file));
  return /^(?:# tapcheck shard (\d+\/\d+)\s*$|(?:not )?ok\b)/m.exec(head)?.[1];
}

/** The records of one stream. */
class Records {
  readonly stored = new StoredFiles();
  summary: ShardSummary | undefined;
  figures: Figures | undefined;
  seen = false;
  damaged = false;

  readonly add = (json: string): void => {
    this.seen = true;
    try {
      const record: ShardRecord = JSON.parse(json);
      if (Array.isArray(record)) for (const event of record) this.stored.add(event);
      else {
        this.figures = record.coverage && unpackFigures(record.coverage.figures);
        this.summary = record;
      }
    } catch {
      this.damaged = true;
    }
  };

  /** Why they cannot stand for a stream that did or did not fail, if they cannot. */
  fault(failed: boolean): string | undefined {
    const { summary, stored } = this;
    if (summary && summary.format > FORMAT) return "a newer tapcheck wrote it; merge with that one";
    if (!summary || this.damaged || (!summary.partial && stored.files.length !== summary.files))
      return "its #@ lines are damaged";
    const shown =
      summary.problems.length > 0 || stored.files.some(({ result }) => result.status === "fail");
    return failed && !shown ? "it has a failure that its #@ lines lack" : undefined;
  }
}

/** Reads all of a stream. What is wrong with the stream itself becomes a failed file of its name. */
export async function readShard(file: string, part: string): Promise<Shard> {
  const plain = new PlainStream();
  const records = new Records();
  const reader = new TapReader(file, (test) => plain.add(test));
  const isRecord = readRecords(records.add);
  const lines = new LineSplitter((line, cut) => isRecord(line) || reader.line(line, cut));
  const sink = { stdout: (bytes: Buffer) => lines.write(bytes), stderr: () => {} };
  const ending = await fromRecording(file, sink).ended;
  lines.end();
  const tap = reader.end();
  plain.end(tap.notes);

  const stream = judge(file, tap, ending, [], 0);
  const fault = records.seen
    ? records.fault(tap.counts.fail > 0 || tap.bail !== undefined)
    : undefined;
  const { summary, figures } = records.seen && !fault ? records : {};
  const { files } = summary ? records.stored : plain.stored;
  // The records tell a bail-out as the fault of the file that bailed out.
  const problem = summary && tap.bail !== undefined ? undefined : (stream.problem ?? fault);
  const sound = problem === undefined;
  if (!sound) {
    const failed = { status: "fail", problem, bail: undefined, counts: noCounts(), notes: [] };
    files.push({ result: Object.assign(stream, failed) });
  }
  const problems = summary?.problems ?? plain.problems;
  return { part, stream, sound, files, problems, summary, figures };
}
