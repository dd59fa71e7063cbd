// Holds a test's event back while its details may still follow, and bounds what passing tests keep.
import type { TestEvent } from "../../protocol/events.ts";
import { explainByWording } from "./failure-wording.ts";
import { Notes } from "./kept-output.ts";

/** The most characters of passing tests' output that one file may put in the report. */
const MAX_PASSING_OUTPUT = 16 * 2 ** 20;

/** The last test of a stream, until the next line shows that it is complete. */
export class HeldTest {
  readonly #onTest: (test: TestEvent) => void;
  readonly #details = new Notes();
  #test: TestEvent | undefined;
  #hasYaml = false;
  #budget = MAX_PASSING_OUTPUT;

  constructor(onTest: (test: TestEvent) => void) {
    this.#onTest = onTest;
  }

  hold(test: TestEvent): void {
    this.#test = test;
  }

  /** Takes a comment if the test is a failure with no explanation yet, and says whether it did. */
  takeComment(text: string): boolean {
    const wanted = this.#test?.status === "fail" && this.#test.notes.length === 0 && !this.#hasYaml;
    if (wanted) this.#details.add(text);
    return wanted;
  }

  /** Takes a line of YAML if a test is held, and says whether it did. */
  takeYaml(line: string): boolean {
    this.#hasYaml = this.#test !== undefined;
    if (this.#hasYaml) this.#details.add(line);
    return this.#hasYaml;
  }

  /** Sends the test on, if one is held. */
  release(): void {
    const test = this.#test;
    if (!test) return;
    const details = this.#details.take();
    if (details.length > 0) test.notes.push(...details);
    if (test.status === "fail" && !test.headlines && test.only !== "flat") {
      const yaml = this.#hasYaml ? details.findIndex((line) => line.trim() === "---") : -1;
      explainByWording(test, yaml === -1 ? [] : details.slice(yaml));
    }
    this.#test = undefined;
    this.#hasYaml = false;
    this.send(test);
  }

  /** Sends on a test that is complete. */
  send(test: TestEvent): void {
    if (test.status !== "fail" && test.notes.length > 0) this.#spend(test);
    this.#onTest(test);
  }

  #spend(test: TestEvent): void {
    const spent = this.#budget < 0;
    for (const note of test.notes) this.#budget -= note.length + 1;
    if (spent) test.notes = [];
    else if (this.#budget < 0)
      test.notes.push("... (output truncated: no more is kept of this file's passing tests)");
  }
}
