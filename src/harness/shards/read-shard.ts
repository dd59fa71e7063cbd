// Reads the stored stream of one shard.
import { type FileEndEvent, noCounts } from "../../protocol/events.ts";
import { parseShardHeader } from "../../protocol/tap-reading.ts";
import { JsonSpool } from "../../system/spool.ts";
import { splitLines, withoutColour } from "../../system/text.ts";
import { judge } from "../read/judge.ts";
import { LineSplitter, readHead } from "../read/lines.ts";
import { TapReader } from "../read/reader.ts";
import { fromRecording } from "../run/output-source.ts";
import { addPlainTest } from "./plain-stream.ts";
import { type Account, ShardRecords } from "./records.ts";

/** What one shard's stream says. */
export interface Shard extends Account {
  /** Such as `2/3`. */
  part: string;
  /** The verdict on the stream itself. */
  stream: FileEndEvent;
  /** Whether the stream is whole and undamaged. */
  sound: boolean;
}

/** Which part of a run a file holds, if it is a shard's stream. `npm run` may print lines first. */
function partOf(file: string): string | undefined {
  const [beforeTests = ""] = withoutColour(readHead(file)).split(/^(?:not )?ok\b/m);
  return splitLines(beforeTests).map(parseShardHeader).find(Boolean);
}

/** Undefined if it is no shard's. What is wrong with the stream itself becomes a failed file of its name. */
export async function readShard(file: string): Promise<Shard | undefined> {
  const part = partOf(file);
  if (!part) return undefined;
  const plain: Account = { files: [], problems: [] };
  const reader = new TapReader(file, (test) => addPlainTest(plain, test));
  const records = new ShardRecords();
  const lines = new LineSplitter((line, cut) => records.take(line) || reader.line(line, cut));
  const ending = await fromRecording(file, (bytes) => lines.write(bytes)).ended;
  lines.end();
  const tap = reader.end();
  const lastNotes = tap.notes.filter((note) => !/^(files|tests): \d+ passed/.test(note));
  plain.files.at(-1)?.result.notes.push(...lastNotes);

  const stream = judge(file, tap, ending, [], 0);
  const bailed = tap.bail !== undefined;
  const fault = records.fault(tap.counts.fail > 0 || bailed);
  const account = records.account.summary && !fault ? records.account : plain;
  // The records tell a bail-out as the fault of the file that bailed out.
  const problem = account.summary && bailed ? undefined : (stream.problem ?? fault);
  const sound = problem === undefined;
  if (!sound) {
    const broken = { status: "fail", problem, bail: undefined, counts: noCounts(), notes: [] };
    account.files.push({ result: Object.assign(stream, broken), tests: new JsonSpool() });
  }
  return { ...account, part, stream, sound };
}
