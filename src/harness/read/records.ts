// Gathers what the runtime's `#@` records say of the result that is to come.
import type { Headline, Location } from "../../protocol/events.ts";
import { parseLocation, type RecordKind } from "../../protocol/records.ts";

/** The most failures of one test whose places are kept. */
const MAX_HEADLINES = 100;

/** What the records said of one result. */
export interface Facts {
  duration?: number;
  /** Where the test was declared. */
  site?: Location;
  /** The failures among its notes, the file's own included. */
  headlines: Headline[];
  /** The first failure that is the result's own. */
  cause?: Headline;
  /** Whether the line is a test that ran to its end, one that was cut short, or no test. */
  kind: "finished" | "unfinished" | "faults";
}

/** Takes in records and the comments that they announce. */
export class RecordReader {
  #facts: Facts | undefined;
  #announced: { own: boolean; location?: Location } | undefined;
  #firstFault: Headline | undefined;

  record(kind: RecordKind, text: string): void {
    this.#facts ??= { headlines: [], kind: "finished" };
    const facts = this.#facts;
    if (kind === "failure" || kind === "fault") {
      this.#announced = { own: kind === "failure", location: parseLocation(text) };
    } else if (kind === "test") {
      const space = text.indexOf(" ");
      facts.duration = Number(text.slice(0, space)) || 0;
      facts.site = parseLocation(text.slice(space + 1));
    } else if (kind === "unfinished") {
      facts.kind = kind;
    } else if (kind === "faults") {
      facts.kind = kind;
      facts.cause = this.#firstFault;
      this.#firstFault = undefined;
    }
  }

  comment(note: string): void {
    if (!this.#announced || !this.#facts) return;
    const headline = { note, location: this.#announced.location };
    if (this.#announced.own) this.#facts.cause ??= headline;
    else this.#firstFault ??= headline;
    if (this.#facts.headlines.length < MAX_HEADLINES) this.#facts.headlines.push(headline);
    this.#announced = undefined;
  }

  /** What was said since the last result, if anything. */
  take(): Facts | undefined {
    const facts = this.#facts;
    this.#facts = this.#announced = undefined;
    return facts;
  }
}
