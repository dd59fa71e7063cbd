// GitHub Actions: annotations on standard error, and a job summary.
import fs from "node:fs";
import path from "node:path";
import type { Listener, Location, RunEndEvent } from "../protocol/events.ts";
import { printError, warn } from "../system/command-output.ts";
import { causeOf } from "../system/errors.ts";
import { displayPath } from "../system/paths.ts";
import { clip, oneLine } from "../system/text.ts";
import { describeCounts, identify, leftoverOutput } from "./wording.ts";

/** GitHub shows only the first few annotations of a step, and refuses a summary over 1 MiB. */
const MAX_FAILURES = 50;
const MAX_MESSAGE = 4000;

interface Failure {
  title: string;
  text: string;
  place?: Partial<Location>;
}

function escapeData(text: string): string {
  return text.replace(/[%\r\n]/g, encodeURIComponent);
}

function annotation({ title, text, place }: Failure): string {
  const { GITHUB_WORKSPACE } = process.env;
  const file = place?.file && displayPath(path.resolve(place.file), GITHUB_WORKSPACE);
  const properties = Object.entries({ file, line: place?.line, title })
    .filter(([, value]) => value !== undefined)
    .map(
      ([key, value]) => `${key}=${escapeData(String(value)).replace(/[:,]/g, encodeURIComponent)}`,
    );
  return `::error ${properties.join(",")}::${escapeData(text || title)}\n`;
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

/** Events in; annotations and the summary out when the run ends, where they split no line of TAP. */
export function githubReporter(): Listener {
  const failures: Failure[] = [];
  let more = 0;
  const add = (title: string, lines: string[], place?: Failure["place"]): void => {
    if (failures.length >= MAX_FAILURES) more++;
    else
      failures.push({
        title: clip(oneLine(title), 200),
        text: clip(lines.join("\n"), MAX_MESSAGE),
        place,
      });
  };
  return (event) => {
    if (event.type === "test" && event.status === "fail") {
      const { file, name } = identify(event);
      // What the test logged before it failed must not push the failure out of the message.
      const start = Math.max(0, event.notes.indexOf(event.reason));
      add(`${file}: ${name}`, event.notes.slice(start), event.location ?? { file });
    } else if (event.type === "file-end" && event.problem !== undefined) {
      add(`${event.file}: ${event.problem}`, [event.problem, ...leftoverOutput(event)], {
        file: event.file,
      });
    } else if (event.type === "run-end") {
      for (const problem of event.problems) add(problem, []);
      printError(failures.map(annotation).join(""));
      const { GITHUB_STEP_SUMMARY } = process.env;
      try {
        if (GITHUB_STEP_SUMMARY)
          fs.appendFileSync(GITHUB_STEP_SUMMARY, summary(event, failures, more));
      } catch (error) {
        warn(`cannot write the job summary: ${causeOf(error)}`);
      }
    }
  };
}
