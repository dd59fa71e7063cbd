// JUnit XML, as Jenkins and GitLab read it.

import type { FileEndEvent, Listener, RunEndEvent, TestEvent } from "../protocol/events.ts";
import { type Failure, failureFields } from "../protocol/failure.ts";
import { ensure } from "../system/maps.ts";
import { fs, path } from "../system/node.ts";
import { displayPath } from "../system/paths.ts";
import { Spool } from "../system/spool.ts";
import { escapeCharacter } from "../system/text.ts";
import { openUserFile } from "../system/user-files.ts";
import { hintOf, identify, leftoverOutput, reasonOf } from "./wording.ts";

/** Past this many names in a file, every name gets its test's number, so that memory stays bounded. */
const MAX_NAMES = 100_000;
const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

type Attributes = Record<string, string | number | undefined>;

/** The element that says why a case did not pass, and the total that counts it. */
const TOTALS = { failure: "failures", error: "errors", skipped: "skipped" } as const;

class Suite {
  readonly cases = new Spool();
  /** How often each name has been wanted. */
  readonly names = new Map<string, number>();
  readonly totals = { tests: 0, failures: 0, errors: 0, skipped: 0 };
  time = 0;
  output = "";

  /** `outcome` is the name, attributes and lines of that element. */
  add(attributes: Attributes, outcome?: [keyof typeof TOTALS, Attributes, string[]], more = "") {
    const inside = (outcome ? element(...outcome) : "") + more;
    this.totals.tests++;
    if (outcome) this.totals[TOTALS[outcome[0]]]++;
    this.cases.add(
      `    ${tag("testcase", attributes)}${inside ? `>${inside}</testcase>` : "/>"}\n`,
    );
  }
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

/** GitLab keeps only the first of several cases with one name. Leaves may share their number too. */
function distinctName({ names }: Suite, name: string, number: number): string {
  const numbered = `${name} (test ${number})`;
  const wanted = names.size >= MAX_NAMES || names.has(name) ? numbered : name;
  const times = (names.get(wanted) ?? 0) + 1;
  if (times > 1 || names.size < MAX_NAMES) names.set(wanted, times);
  return times === 1 ? wanted : `${wanted} (${times})`;
}

/** The values of a test's first failure. */
function properties(failure: Failure | undefined): string {
  if (!failure) return "";
  const { operator, actual, expected } = failureFields(failure);
  const all = Object.entries({ operator, actual, expected })
    .map(([name, value]) => (value === undefined ? "" : element("property", { name, value }, [])))
    .join("");
  return all && `<properties>${all}</properties>`;
}

function addTest(suite: Suite, test: TestEvent): void {
  const { status, notes, location, duration = 0 } = test;
  const { file, name } = identify(test);
  const attributes = {
    name: distinctName(suite, name, test.number),
    classname: className(file),
    time: seconds(duration),
    file: shownPath(location?.file ?? file),
    line: location?.line,
  };
  if (status === "fail") {
    const message = test.reason || name;
    suite.add(attributes, ["failure", { message }, notes], properties(test.failures?.[0]));
    return;
  }
  const why = reasonOf(test);
  const message = status === "todo" ? `TODO${why && `: ${why}`}` : why || undefined;
  const logged = output("system-out", notes);
  suite.add(attributes, status === "pass" ? undefined : ["skipped", { message }, []], logged);
}

function addFileEnd(suite: Suite, result: FileEndEvent): void {
  const { file, problem, status, notes, stderr, duration } = result;
  const attributes = {
    name: distinctName(suite, file, 0),
    classname: className(file),
    time: seconds(duration),
    file: shownPath(file),
  };
  if (problem !== undefined)
    suite.add(attributes, ["error", { message: problem }, leftoverOutput(result)]);
  else
    suite.output =
      output("system-out", [...notes, ...hintOf(result)]) + output("system-err", stderr);
  if (status === "skip") suite.add(attributes, ["skipped", { message: result.reason }, []]);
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
  const descriptor = openUserFile(target);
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
  const suiteOf = (name: string): Suite => ensure(suites, name, () => new Suite());
  return (event) => {
    if (event.type === "test") addTest(suiteOf(identify(event).file), event);
    if (event.type === "file-end") addFileEnd(suiteOf(event.file), event);
    if (event.type !== "run-end") return;
    for (const message of event.problems) {
      const attributes = { name: message, classname: "tapcheck", time: "0" };
      suiteOf("tapcheck").add(attributes, ["error", { message }, []]);
    }
    writeReport(target, suites, event);
  };
}
