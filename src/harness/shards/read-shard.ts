// Reads the stored stream of one shard.
import { type FileEndEvent, noCounts, type TestEvent } from "../../protocol/events.ts";
import { JsonSpool } from "../../system/spool.ts";
import { withoutColour } from "../../system/text.ts";
import type { Figures } from "../coverage/figures.ts";
import { judge } from "../read/judge.ts";
import { LineSplitter, readHead } from "../read/lines.ts";
import { TapReader } from "../read/reader.ts";
import { fromRecording } from "../run/output-source.ts";
import { PlainStream } from "./plain-stream.ts";
import { FORMAT, readRecords, type ShardSummary } from "./records.ts";

/** One test file, as a shard ran it. */
interface StoredFile {
  result: FileEndEvent;
  tests?: JsonSpool<TestEvent>;
}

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

/** Sorts events into `files`. One that never ended is left out, as it was from the shard's report. */
function storeIn(files: StoredFile[]): (event: TestEvent | FileEndEvent) => void {
  const running = new Map<string, JsonSpool<TestEvent>>();
  return (event) => {
    const tests = running.get(event.file) ?? new JsonSpool();
    if (event.type === "test") {
      running.set(event.file, tests);
      tests.add({ ...event, origin: event.file });
    } else {
      running.delete(event.file);
      files.push({ result: event, tests });
    }
  };
}

function hasAllTests({ result: { counts, flat }, tests }: StoredFile): boolean {
  const numbers = [...Object.values(counts), ...Object.values(flat?.counts ?? {})];
  return tests?.count === numbers.reduce((sum, number) => sum + number);
}

/** Why records cannot stand for a stream that did or did not fail, if they cannot. */
function faultOf(files: StoredFile[], failed: boolean, summary?: ShardSummary): string | undefined {
  if (summary && summary.format > FORMAT) return "a newer tapcheck wrote it; merge with that one";
  if (!summary || !files.every(hasAllTests) || (!summary.partial && files.length !== summary.files))
    return "its #@ lines are damaged";
  const shown = summary.problems.length > 0 || files.some(({ result }) => result.status === "fail");
  return failed && !shown ? "it has a failure that its #@ lines lack" : undefined;
}

/** Reads all of a stream. What is wrong with the stream itself becomes a failed file of its name. */
export async function readShard(file: string, part: string): Promise<Shard> {
  const byLines: StoredFile[] = [];
  const byRecords: StoredFile[] = [];
  const plain = new PlainStream(storeIn(byLines));
  const reader = new TapReader(file, (test) => plain.add(test));
  const records = readRecords(storeIn(byRecords));
  const lines = new LineSplitter((line, cut) => records.take(line) || reader.line(line, cut));
  const sink = { stdout: (bytes: Buffer) => lines.write(bytes), stderr: () => {} };
  const ending = await fromRecording(file, sink).ended;
  lines.end();
  const tap = reader.end();
  plain.end(tap.notes);

  const stream = judge(file, tap, ending, [], 0);
  const failed = tap.counts.fail > 0 || tap.bail !== undefined;
  const fault = records.seen ? faultOf(byRecords, failed, records.summary) : undefined;
  const { summary, figures } = fault ? {} : records;
  const files = summary ? byRecords : byLines;
  // The records tell a bail-out as the fault of the file that bailed out.
  const problem = summary && tap.bail !== undefined ? undefined : (stream.problem ?? fault);
  const sound = problem === undefined;
  if (!sound) {
    const broken = { status: "fail", problem, bail: undefined, counts: noCounts(), notes: [] };
    files.push({ result: Object.assign(stream, broken) });
  }
  const problems = summary?.problems ?? plain.problems;
  return { part, stream, sound, files, problems, summary, figures };
}
