// Turns the streams of shards back into the events of the test files that they ran.
import { type FileEndEvent, type Listener, stopsRun } from "../../protocol/events.ts";
import type { ShardCoverage } from "../coverage/coverage.ts";
import { partOf, readShard, type Shard } from "./read-shard.ts";
import type { StoredFile } from "./stored-files.ts";

/** The most shards that a merge looks for. */
const MAX_SHARDS = 9999;

function lacking(shards: Shard[]): string[] {
  const present = new Set(shards.map(({ part }) => part));
  const counts = new Set([...present].map((part) => Number(part.split("/")[1])));
  return [...counts]
    .flatMap((count) =>
      Array.from({ length: Math.min(count, MAX_SHARDS) }, (_, index) => `${index + 1}/${count}`),
    )
    .filter((part) => !present.has(part));
}

/** Every part must be there, and of one split; otherwise some file may have run in no shard. */
function gaps(shards: Shard[]): string[] {
  const missing = lacking(shards);
  if (missing.length > 0) return [`the merge lacks shard ${missing.join(", ")}`];
  const unknown = shards.filter(({ summary }) => !summary?.fingerprint);
  const splits = new Map<string, Shard[]>();
  for (const shard of shards) {
    const fingerprint = shard.summary?.fingerprint;
    if (fingerprint) splits.set(fingerprint, [...(splits.get(fingerprint) ?? []), shard]);
  }
  const groups = [...splits.values()];
  if (groups.every((group) => lacking([...group, ...unknown]).length === 0)) return [];
  const names = groups.map((group) => group.map(({ stream }) => stream.file).join(", "));
  return [
    `the shards split the files in different ways (${names.join(" against ")}); give each the same files and the same --timings`,
  ];
}

/** The shards among the files of a run. */
export class Merge {
  readonly shards: Shard[];
  /** The other files, which still have to run. */
  readonly rest: string[];
  readonly #stored: StoredFile[];

  constructor(shards: Shard[], files: string[]) {
    this.shards = shards;
    this.rest = files.filter((file) => !shards.some(({ stream }) => stream.file === file));
    this.#stored = shards
      .flatMap((shard) => shard.files)
      .sort(({ result: a }, { result: b }) => Number(a.file > b.file) - Number(a.file < b.file));
  }

  /** The test files that the shards ran. One that ran in two shards is there twice. */
  get files(): string[] {
    return this.#stored.map(({ result }) => result.file);
  }

  /** How many files the shards never got to. */
  get unrun(): number {
    return this.shards.reduce(
      (sum, { summary, files }) => sum + Math.max(0, (summary?.files ?? 0) - files.length),
      0,
    );
  }

  /** Whether some of the files' tests may not have run. */
  get partial(): boolean {
    return this.shards.some(({ summary }) => summary?.partial ?? true);
  }

  /** The shards ran side by side, so the slowest one's time is the run's. */
  get duration(): number {
    return Math.max(...this.shards.map(({ summary }) => summary?.duration ?? 0));
  }

  /** Whether every shard is there, and its stream is sound. */
  get whole(): boolean {
    const isBroken = ({ stream }: Shard): boolean =>
      this.#stored.some((it) => it.result === stream);
    return gaps(this.shards).length === 0 && !this.shards.some(isBroken);
  }

  /** Why there are no files, if there are none. */
  get reason(): string | undefined {
    return this.#stored.length + this.rest.length === 0 ? "the shards ran no files" : undefined;
  }

  get coverage(): ShardCoverage[] {
    return this.shards.map(({ stream, figures, summary }) => ({
      name: stream.file,
      figures,
      thresholds: summary?.coverage?.thresholds,
    }));
  }

  get problems(): string[] {
    return [...this.shards.flatMap(({ problems }) => problems), ...gaps(this.shards)];
  }

  get notices(): string[] {
    return this.shards.flatMap(({ summary }) => summary?.notices ?? []);
  }

  /** Tells the listener of each file in turn, up to one that stops the run. */
  replay(listener: Listener, immediate: boolean): FileEndEvent[] {
    const results: FileEndEvent[] = [];
    for (const { result, tell } of this.#stored) {
      listener({ type: "file-start", file: result.file });
      tell(listener);
      listener(result);
      results.push(result);
      if (stopsRun(result, immediate)) break;
    }
    return results;
  }
}

/** Reads the streams of shards among `recordings`. Undefined if there are none. */
export async function openMerge(recordings: string[], files: string[]): Promise<Merge | undefined> {
  const shards: Shard[] = [];
  for (const file of recordings) {
    const part = partOf(file);
    if (part) shards.push(await readShard(file, part));
  }
  return shards.length > 0 ? new Merge(shards, files) : undefined;
}
