// GitHub Actions: annotations on standard error, and a job summary.
import fs from "node:fs";
import path from "node:path";
import type { Listener, Location, RunEndEvent } from "../protocol/events.ts";
import { asReport } from "../protocol/views.ts";
import { printError, warn } from "../system/command-output.ts";
import { causeOf } from "../system/errors.ts";
import { displayPath } from "../system/paths.ts";
import { clip, oneLine } from "../system/text.ts";
import { identify } from "./test-name.ts";
import { describeCounts, leftoverOutput } from "./wording.ts";

/** GitHub shows this many error annotations of a step, and drops the rest in silence. */
const MAX_ANNOTATIONS = 10;
/** The most failures in the summary; GitHub refuses one over 1 MiB. */
const MAX_FAILURES = 50;
const MAX_MESSAGE = 4000;

interface Failure {
  title: string;
  text: string;
  place?: Partial<Location>;
}

function samePlace(a: Failure["place"], b: Failure["place"]): boolean {
  return a?.file === b?.file && a?.line === b?.line;
}

function escapeData(text: string): string {
  return text.replace(/[%\r\n]/g, encodeURIComponent);
}

function annotation({ title, text, place }: Failure, level = "error"): string {
  const { GITHUB_WORKSPACE } = process.env;
  const file = place?.file && displayPath(path.resolve(place.file), GITHUB_WORKSPACE);
  const properties = Object.entries({ file, line: place?.line, title })
    .filter(([, value]) => value !== undefined)
    .map(
      ([key, value]) => `${key}=${escapeData(String(value)).replace(/[:,]/g, encodeURIComponent)}`,
    );
  return `::${level} ${properties.join(",")}::${escapeData(text || title)}\n`;
}

/** Inside <pre> and <code>, with every mark an entity, nothing is Markdown or HTML. */
function escapeHtml(text: string): string {
  return text.replace(/[&<>"`*_[\]\\~|$@\n]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

function summary(run: RunEndEvent, failures: Failure[], more: number): string {
  const details = failures.map(
    ({ title, text }) =>
      `<details><summary><code>${escapeHtml(title)}</code></summary><pre>${escapeHtml(clip(text, 2000))}</pre></details>`,
  );
  const blocks = [
    `### tapcheck ${run.ok ? "passed" : "failed"}`,
    `Tests: ${describeCounts(run.tests)}. Files: ${describeCounts(run.files)}.`,
    ...details,
    ...(more > 0 ? [`And ${more} more.`] : []),
  ];
  return `${blocks.join("\n\n")}\n\n`;
}

/** Keeps the failures that are most worth showing, however many there are. */
class Failures {
  count = 0;
  /** A failure's rank is how many of its file came before it. Faults of the run come before all. */
  #kept: (Failure & { file: string; rank: number })[] = [];
  readonly #ofFile = new Map<string, number>();

  add(file: string, title: string, lines: string[], place?: Failure["place"]): void {
    const isRepeat = this.#kept.some(
      (other) => other.file === file && place?.line && samePlace(other.place, place),
    );
    const earlier = this.#ofFile.get(file) ?? 0;
    if (!isRepeat) this.#ofFile.set(file, earlier + 1);
    const rank = file === "" ? -1 : isRepeat ? Number.MAX_SAFE_INTEGER : earlier;
    const text = clip(lines.join("\n"), MAX_MESSAGE);
    this.count++;
    this.#kept.push({ file, rank, title: clip(oneLine(title), 200), text, place });
    this.#kept.sort((a, b) => a.rank - b.rank || Number(a.file > b.file) - Number(a.file < b.file));
    this.#kept.length = Math.min(this.#kept.length, MAX_FAILURES);
  }

  /** Each file's first failure, then each one's second; a line that has failed already comes last. */
  get best(): Failure[] {
    return this.#kept;
  }
}

function annotations({ best, count }: Failures): string {
  const errors = best.slice(0, MAX_ANNOTATIONS).map((failure) => annotation(failure));
  if (count <= MAX_ANNOTATIONS) return errors.join("");
  const title = `${count - MAX_ANNOTATIONS} more failed`;
  const text = `GitHub shows only ${MAX_ANNOTATIONS} of the ${count} failures. The job summary has more, and the report has all.`;
  return errors.join("") + annotation({ title, text }, "warning");
}

/** Events in; annotations and the summary out when the run ends, where they split no line of TAP. */
export function githubReporter(): Listener {
  const failures = new Failures();
  return asReport((event) => {
    if (event.type === "test" && event.status === "fail") {
      const { file, name } = identify(event);
      // What the test logged before it failed must not push the failure out of the message.
      const start = Math.max(0, event.notes.indexOf(event.reason));
      failures.add(file, `${file}: ${name}`, event.notes.slice(start), event.location ?? { file });
    } else if (event.type === "file-end" && event.problem !== undefined) {
      const { file, problem } = event;
      failures.add(file, `${file}: ${problem}`, [problem, ...leftoverOutput(event)], { file });
    } else if (event.type === "run-end") {
      for (const problem of event.problems) failures.add("", problem, []);
      printError(annotations(failures));
      const { GITHUB_STEP_SUMMARY } = process.env;
      const { best, count } = failures;
      try {
        if (GITHUB_STEP_SUMMARY)
          fs.appendFileSync(GITHUB_STEP_SUMMARY, summary(event, best, count - best.length));
      } catch (error) {
        warn(`cannot write the job summary: ${causeOf(error)}`);
      }
    }
  });
}
