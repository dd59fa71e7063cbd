// Says what a file's outcome means, when the file was not written for tapcheck.
import { ImportGraph } from "../../loader/import-graph.ts";
import type { FileEndEvent } from "../../protocol/events.ts";
import { hasOnlyTypes, treeOf } from "../../syntax/test-file.ts";
import { unlessThrown } from "../../system/attempt.ts";
import { isRecording, isScript } from "../../system/file-types.ts";
import { findUp, readJson } from "../../system/files.ts";
import { path } from "../../system/node.ts";
import type { Options } from "../options/table.ts";
import type { Stream } from "../read/reader.ts";
import { importsDownToRunner, isRunner } from "./detect.ts";

/** By the package that a file imports: the runners whose files only their own command can run. */
const RUNNERS = new Map([
  ["vitest", "vitest"],
  ["@jest/globals", "jest"],
  ["mocha", "mocha"],
  ["uvu", "uvu"],
]);
/** How a file fails that expects its runner's functions as globals. */
const MISSING_GLOBAL =
  /^ReferenceError: (describe|it|test|suite|context|expect|(?:before|after)(?:All|Each)?|jest|vi) is not defined$/;
const ONLY_TYPES =
  'holds only types, which tsc checks and tapcheck does not: leave it out with --skip, or under "tapcheck.skip" in package.json';
const WITH_GLOBALS = ["vitest", "jest", "mocha"];

/** Those of the runners with globals that the nearest package.json to name any has in it. */
function installedRunners(directory: string): string[] {
  const manifest = findUp(directory, "package.json");
  if (!manifest) return [];
  const { dependencies, devDependencies } = Object(unlessThrown(() => readJson(manifest)));
  const found = WITH_GLOBALS.filter((name) => name in { ...dependencies, ...devDependencies });
  if (found.length > 0) return found;
  const above = path.dirname(path.dirname(manifest));
  return above === path.dirname(manifest) ? [] : installedRunners(above);
}

/** The runners that a file which printed no test may be written for. */
function intendedRunners({ file, stderr, notes }: FileEndEvent, options: Options): string[] {
  const imports = importsDownToRunner(file, new ImportGraph(options));
  if (imports.some(isRunner)) return [];
  const imported = [...RUNNERS].find(([name]) => imports.includes(name));
  if (imported) return [imported[1]];
  const missing = [...stderr, ...notes].map((line) => MISSING_GLOBAL.exec(line)?.[1]).find(Boolean);
  if (!missing) return [];
  if (missing === "jest" || missing === "vi") return [missing === "vi" ? "vitest" : "jest"];
  const installed = installedRunners(path.dirname(path.resolve(file)));
  return installed.length > 0 ? installed : WITH_GLOBALS;
}

function advice(runners: string[]): string {
  const names = runners.join(", ").replace(/, (?=\w+$)/, " or ");
  const command = runners.length === 1 ? `npx ${names}` : "that runner";
  return `written for ${names}: run it with ${command} and leave it out with --skip, or change its import line (see tapcheck's docs/migrating.md)`;
}

/** Puts one line for the crash of another runner's file, and tells when `--run` had no effect. */
export function explainOutcome(
  result: FileEndEvent,
  stream: Stream,
  options: Options,
): FileEndEvent {
  const { file, notices, counts } = result;
  if (options.run !== undefined && !stream.picked && counts.pass > 0 && !isRecording(file)) {
    if (notices.some((notice) => notice.startsWith("--run "))) return result;
    const notice = "--run does not apply to this file, so all of it ran";
    return { ...result, notices: [...notices, notice], notes: [...result.notes, notice] };
  }
  const ranNothing = result.status === "fail" && stream.total === 0 && !stream.leaves;
  if (!ranNothing || options.exec || !isScript(file)) return result;
  const tree = treeOf(file);
  if (tree && hasOnlyTypes(tree)) return { ...result, problem: ONLY_TYPES };
  const runners = intendedRunners(result, options);
  if (runners.length === 0) return result;
  return { ...result, problem: advice(runners), notes: [], stderr: [], headlines: [] };
}
