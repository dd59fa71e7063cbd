// Turns the streams of shards back into the events of the test files that they ran.
import { type FileEndEvent, type Listener, stopsRun } from "../../protocol/events.ts";
import { readShard, type Shard } from "./read-shard.ts";
import { PICKS_NO_TEST } from "./records.ts";

/** The most shards that a merge looks for. */
const MAX_SHARDS = 9999;

/** The shards among the files of a run. */
export type Merge = ReturnType<typeof mergeOf>;

function lacking(shards: Shard[]): string[] {
  const present = new Set(shards.map(({ part }) => part));
  const counts = new Set(shards.map(({ part }) => Number(part.split("/")[1])));
  const allParts = (count: number): string[] =>
    Array.from({ length: Math.min(count, MAX_SHARDS) }, (_, index) => `${index + 1}/${count}`);
  return [...counts].flatMap(allParts).filter((part) => !present.has(part));
}

/** Every part must be there, and of one split; otherwise some file may have run in no shard. */
function gapsIn(shards: Shard[]): string[] {
  const missing = lacking(shards);
  if (missing.length > 0) return [`the merge lacks shard ${missing.join(", ")}`];
  const ofSplit = (fingerprint?: string): Shard[] =>
    shards.filter(({ summary }) => summary?.fingerprint === fingerprint);
  const splits = new Set(shards.flatMap(({ summary }) => summary?.fingerprint ?? []));
  const groups = [...splits].map(ofSplit);
  if (groups.every((group) => lacking([...group, ...ofSplit()]).length === 0)) return [];
  const names = groups.map((group) => group.map(({ stream }) => stream.file).join(", "));
  return [
    `the shards split the files in different ways (${names.join(" against ")}); give each the same files and the same --timings`,
  ];
}

/** The shards' own problems. A selector has picked no test only if it picked none in any shard. */
function problemsOf(shards: Shard[]): string[] {
  const selective = shards.filter(({ summary }) => summary?.partial && summary.files > 0);
  const stands = (problem: string): boolean =>
    !problem.endsWith(PICKS_NO_TEST) || selective.every((it) => it.problems.includes(problem));
  return shards.flatMap(({ problems }) => problems).filter(stands);
}

function mergeOf(shards: Shard[]) {
  const stored = shards
    .flatMap((shard) => shard.files)
    .sort(({ result: a }, { result: b }) => Number(a.file > b.file) - Number(a.file < b.file));
  const unrun = shards.map(({ summary, files }) =>
    Math.max(0, (summary?.files ?? 0) - files.length),
  );
  const summaries = shards.flatMap(({ summary }) => summary ?? []);
  const gaps = gapsIn(shards);
  return {
    /** The verdicts on the streams themselves. */
    streams: shards.map(({ stream }) => stream),
    /** The test files that the shards ran. One that ran in two shards is there twice. */
    files: stored.map(({ result }) => result.file),
    /** How many files the shards never got to. */
    unrun: unrun.reduce((sum, count) => sum + count),
    /** Whether some of the files' tests may not have run. */
    partial: shards.some(({ summary }) => summary?.partial ?? true),
    /** Whether every shard is there, and its stream is sound. */
    whole: gaps.length === 0 && shards.every(({ sound }) => sound),
    /** The shards ran side by side, so the slowest one's time is the run's. */
    duration: Math.max(0, ...summaries.map(({ duration = 0 }) => duration)),
    /** Failures run again as the shards ran them. */
    rerun: summaries[0]?.rerun,
    coverage: shards.map(({ stream, figures, summary }) => ({
      name: stream.file,
      figures,
      thresholds: summary?.coverage?.thresholds,
    })),
    problems: [...problemsOf(shards), ...gaps],
    notices: summaries.flatMap(({ notices = [] }) => notices),

    /** Tells the listener of each file in turn, up to one that stops the run. */
    replay(listener: Listener, immediate: boolean): FileEndEvent[] {
      const stop = stored.findIndex(({ result }) => stopsRun(result, immediate));
      return stored.slice(0, stop + 1 || undefined).map(({ result, tests }) => {
        listener({ type: "file-start", file: result.file });
        tests.drain(listener);
        listener(result);
        return result;
      });
    },
  };
}

/** Reads the streams of shards among some recordings. Undefined if there are none. */
export async function openMerge(recordings: string[]): Promise<Merge | undefined> {
  const shards: Shard[] = [];
  for (const file of recordings) {
    const shard = await readShard(file);
    if (shard) shards.push(shard);
  }
  return shards.length > 0 ? mergeOf(shards) : undefined;
}
