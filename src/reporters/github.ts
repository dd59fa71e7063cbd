// GitHub Actions: annotations on standard error, and a job summary.

import type { Listener, RunEndEvent } from "../protocol/events.ts";
import { printError, warn } from "../system/command-output.ts";
import { causeOf } from "../system/errors.ts";
import { fs, path } from "../system/node.ts";
import { displayPath } from "../system/paths.ts";
import { clip, oneLine } from "../system/text.ts";
import { describeCounts, failuresIn, type NamedFailure } from "./wording.ts";

/** GitHub shows this many error annotations of a step, and drops the rest in silence. */
const MAX_ANNOTATIONS = 10;
/** The most failures in the summary; GitHub refuses one over 1 MiB. */
const MAX_FAILURES = 50;
const MAX_MESSAGE = 4000;

type Annotation = Pick<NamedFailure, "title" | "place"> & { text: string };
type Failure = Annotation & { file: string; rank: number };

function escapeData(text: string, marks = /[%\r\n]/g): string {
  return text.replace(marks, encodeURIComponent);
}

function annotation(level: "error" | "warning", { title, text, place }: Annotation): string {
  const { GITHUB_WORKSPACE } = process.env;
  const file = place?.file && displayPath(path.resolve(place.file), GITHUB_WORKSPACE);
  const properties = Object.entries({ file, line: place?.line, title })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${escapeData(String(value), /[%\r\n:,]/g)}`);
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

function annotations(best: Failure[], count: number): string {
  const errors = best.slice(0, MAX_ANNOTATIONS).map((failure) => annotation("error", failure));
  if (count <= MAX_ANNOTATIONS) return errors.join("");
  const title = `${count - MAX_ANNOTATIONS} more failed`;
  const text = `GitHub shows only ${MAX_ANNOTATIONS} of the ${count} failures. The job summary has more, and the report has all.`;
  return errors.join("") + annotation("warning", { title, text });
}

/** Events in; annotations and the summary out when the run ends, where they split no line of TAP. */
export function githubReporter(): Listener {
  const best: Failure[] = [];
  const ofFile = new Map<string, number>();
  let count = 0;

  /** Faults of the run rank first, then each file's first failure, and so on; a repeated line last. */
  const add = ({ file, title, lines, place }: NamedFailure): void => {
    const isHere = (other: Failure): boolean =>
      other.file === file && other.place?.file === place?.file && other.place?.line === place?.line;
    const isRepeat = place?.line && best.some(isHere);
    const earlier = ofFile.get(file) ?? 0;
    if (!isRepeat) ofFile.set(file, earlier + 1);
    const rank = file === "" ? -1 : isRepeat ? Number.MAX_SAFE_INTEGER : earlier;
    const text = clip(lines.join("\n"), MAX_MESSAGE);
    best.push({ file, rank, title: clip(oneLine(title), 200), text, place });
    best.sort((a, b) => a.rank - b.rank || Number(a.file > b.file) - Number(a.file < b.file));
    best.splice(MAX_FAILURES);
    count++;
  };

  return (event) => {
    failuresIn(event).forEach(add);
    if (event.type !== "run-end") return;
    printError(annotations(best, count), true);
    const { GITHUB_STEP_SUMMARY } = process.env;
    try {
      if (GITHUB_STEP_SUMMARY)
        fs.appendFileSync(GITHUB_STEP_SUMMARY, summary(event, best, count - best.length));
    } catch (error) {
      warn(`cannot write the job summary: ${causeOf(error)}`);
    }
  };
}
