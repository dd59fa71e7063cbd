// JUnit XML, as Jenkins and GitLab read it.
import fs from "node:fs";
import path from "node:path";
import type { FileEndEvent, Listener, RunEndEvent, TestEvent } from "../protocol/events.ts";
import { asReport } from "../protocol/views.ts";
import { displayPath } from "../system/paths.ts";
import { Spool } from "../system/spool.ts";
import { escapeCharacter } from "../system/text.ts";
import { identify } from "./test-name.ts";
import { leftoverOutput } from "./wording.ts";

/** Past this many names in a file, every name gets its test's number, so that memory stays bounded. */
const MAX_NAMES = 100_000;
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

type Attributes = Record<string, string | number | undefined>;

interface Suite {
  cases: Spool;
  names: Set<string>;
  totals: { tests: number; failures: number; errors: number; skipped: number };
  time: number;
  output: string;
}

function escapeXml(text: string): string {
  return text.replace(
    /[&<>"]|(?![\n\t])[\p{Cc}\p{Cs}\ufffe\uffff]/gu,
    (found) => ENTITIES[found] ?? escapeCharacter(found),
  );
}

function tag(name: string, attributes: Attributes): string {
  const pairs = Object.entries(attributes).filter(([, value]) => value !== undefined);
  const quoted = (value: unknown): string =>
    escapeXml(String(value)).replace(/[\n\t]/g, (space) => `&#${space.charCodeAt(0)};`);
  return `<${name}${pairs.map(([key, value]) => ` ${key}="${quoted(value)}"`).join("")}`;
}

function element(name: string, attributes: Attributes, lines: string[]): string {
  return `${tag(name, attributes)}${lines.length === 0 ? "/>" : `>${escapeXml(lines.join("\n"))}</${name}>`}`;
}

function output(name: string, lines: string[]): string {
  return lines.length === 0 ? "" : element(name, {}, lines);
}

function seconds(milliseconds: number): string {
  return (milliseconds / 1000).toFixed(3);
}

/** GitLab links a path from the repository's root, which a package of a monorepo is not. */
function shownPath(file: string): string {
  const { GITLAB_CI, CI_PROJECT_DIR } = process.env;
  return GITLAB_CI && CI_PROJECT_DIR ? displayPath(path.resolve(file), CI_PROJECT_DIR) : file;
}

/** Jenkins takes what follows the last dot for the class, which would be `ts` for every file. */
function className(file: string): string {
  if (!process.env.JENKINS_URL) return shownPath(file);
  return file.replaceAll(".", "_").replaceAll("/", ".");
}

function addCase(
  suite: Suite,
  attributes: Attributes,
  inside: string,
  kind?: "failures" | "errors" | "skipped",
): void {
  suite.totals.tests++;
  if (kind) suite.totals[kind]++;
  suite.cases.add(`    ${tag("testcase", attributes)}${inside ? `>${inside}</testcase>` : "/>"}\n`);
}

/** GitLab keeps only the first of several cases with one name. */
function distinctName({ names }: Suite, name: string, number: number): string {
  let distinct = names.size < MAX_NAMES ? name : `${name} (test ${number})`;
  while (names.has(distinct)) distinct += ` (test ${number})`;
  if (names.size < MAX_NAMES) names.add(distinct);
  return distinct;
}

function addTest(suite: Suite, test: TestEvent): void {
  const { status, notes, reason, location, duration = 0 } = test;
  const { file, name } = identify(test);
  const attributes = {
    name: distinctName(suite, name, test.number),
    classname: className(file),
    time: seconds(duration),
    file: shownPath(location?.file ?? file),
    line: location?.line,
  };
  if (status === "pass") addCase(suite, attributes, output("system-out", notes));
  else if (status === "fail")
    addCase(suite, attributes, element("failure", { message: reason || name }, notes), "failures");
  else {
    const why = reason || notes.find((note) => note.startsWith("skipping test - "))?.slice(16);
    const message = status === "todo" ? `TODO${why ? `: ${why}` : ""}` : why;
    addCase(
      suite,
      attributes,
      element("skipped", { message }, []) + output("system-out", notes),
      "skipped",
    );
  }
}

function addFileEnd(suite: Suite, result: FileEndEvent): void {
  const { file, problem, status, duration } = result;
  const attributes = {
    name: distinctName(suite, file, 0),
    classname: className(file),
    time: seconds(duration),
    file: shownPath(file),
  };
  if (problem !== undefined)
    addCase(
      suite,
      attributes,
      element("error", { message: problem }, leftoverOutput(result)),
      "errors",
    );
  else suite.output = output("system-out", result.notes) + output("system-err", result.stderr);
  if (status === "skip")
    addCase(suite, attributes, element("skipped", { message: result.reason }, []), "skipped");
  suite.time += duration;
  suite.names.clear();
}

function writeReport(target: string, suites: Map<string, Suite>, run: RunEndEvent): void {
  const kept = [...suites]
    .filter(([, suite]) => suite.totals.tests > 0)
    .sort(([a], [b]) => (a < b ? -1 : 1));
  const sum = (key: keyof Suite["totals"]): number =>
    kept.reduce((total, [, suite]) => total + suite.totals[key], 0);
  const totals = { tests: sum("tests"), failures: sum("failures"), errors: sum("errors") };
  const descriptor = fs.openSync(target, "w");
  const write = (text: string): void => fs.writeFileSync(descriptor, text);
  write('<?xml version="1.0" encoding="UTF-8"?>\n');
  write(`${tag("testsuites", { name: "tapcheck", ...totals, time: seconds(run.duration) })}>\n`);
  for (const [name, suite] of kept) {
    write(`  ${tag("testsuite", { name, ...suite.totals, time: seconds(suite.time) })}>\n`);
    suite.cases.drain(write);
    write(`${suite.output && `    ${suite.output}\n`}  </testsuite>\n`);
  }
  write("</testsuites>\n");
  fs.closeSync(descriptor);
}

/** Events in, a file out when the run ends. */
export function junitReporter(target: string): Listener {
  const suites = new Map<string, Suite>();
  const suiteOf = (name: string): Suite => {
    const totals = { tests: 0, failures: 0, errors: 0, skipped: 0 };
    const suite = suites.get(name) ?? {
      cases: new Spool(),
      names: new Set<string>(),
      totals,
      time: 0,
      output: "",
    };
    suites.set(name, suite);
    return suite;
  };
  return asReport((event) => {
    if (event.type === "test") addTest(suiteOf(identify(event).file), event);
    if (event.type === "file-end") addFileEnd(suiteOf(event.file), event);
    if (event.type !== "run-end") return;
    for (const message of event.problems) {
      addCase(
        suiteOf("tapcheck"),
        { name: message, classname: "tapcheck", time: "0" },
        element("error", { message }, []),
        "errors",
      );
    }
    writeReport(target, suites, event);
  });
}
