// Gathers what the runtime's `#@` records say of the result that is to come.
import type { Group, Headline, Location, TestEvent } from "../../protocol/events.ts";
import { decodeFailure, type Failure } from "../../protocol/failure.ts";
import { parseLocation } from "../../protocol/records.ts";
import { unlessThrown } from "../../system/attempt.ts";
import { oneLine, visible } from "../../system/text.ts";

/** The most failures of one test that are kept as data. */
const MAX_FAILURES = 100;

type Told = Headline & { failure?: Failure };

/** Reads the text of a `groups` record. Throws if it is damaged, as it may be in a recording. */
function parseGroups(text: string): Group[] {
  return JSON.parse(text).map(([id, name]: Group) => [Number(id), oneLine(name)]);
}

/** Takes in records and the comments that they announce. */
export class RecordReader {
  /** The failures since the last result, the file's own included, if any record has come since. */
  headlines: Headline[] | undefined;
  /** Whether the next line is a test that ran to its end, one that was cut short, or no test. */
  kind: "finished" | "unfinished" | "faults" = "finished";
  #fields: Pick<TestEvent, "duration" | "location" | "groups" | "selector"> = {};
  #own: Told[] = [];
  #faults: Told[] = [];
  #announced: { list: Told[]; location?: Location; failure?: Failure } | undefined;

  record(kind: string, text: string): void {
    this.headlines ??= [];
    if (kind === "failure" || kind === "fault") {
      const failure = decodeFailure(text);
      const location = parseLocation(failure ? visible(failure.place ?? "") : text);
      this.#announced = { list: kind === "failure" ? this.#own : this.#faults, location, failure };
    } else if (kind === "test") {
      const [, duration, place = ""] = /^([\d.]+)?\S* ?(.*)/s.exec(text) ?? [];
      this.#fields.duration = duration === undefined ? undefined : Number(duration) || 0;
      this.#fields.location = parseLocation(place);
    } else if (kind === "groups") this.#fields.groups = unlessThrown(() => parseGroups(text));
    else if (kind === "selector") this.#fields.selector = text;
    else if (kind === "unfinished" || kind === "faults") this.kind = kind;
  }

  comment(note: string): void {
    if (!this.#announced) return;
    const { list, location, failure } = this.#announced;
    if (list.length < MAX_FAILURES) list.push({ note, location, failure });
    if (this.headlines && this.headlines.length < MAX_FAILURES)
      this.headlines.push({ note, location });
    this.#announced = undefined;
  }

  /** Gives a test what was said since the last one. Returns whether that explains its failure. */
  apply(test: TestEvent): boolean {
    const { headlines } = this;
    if (!headlines) return false;
    const told = this.kind === "faults" ? this.#faults.splice(0) : this.#own;
    Object.assign(test, this.#fields);
    this.headlines = this.#announced = undefined;
    this.kind = "finished";
    this.#fields = {};
    this.#own = [];
    if (test.status !== "fail" || !told[0]) return false;
    test.reason = told[0].note;
    test.location = told[0].location ?? test.location;
    test.headlines = headlines;
    if (told[0].failure) test.failures = told.flatMap(({ failure }) => failure ?? []);
    return true;
  }
}
