// The variables of a test process.

import { LOADER_VARIABLE, type LoaderSettings } from "../../loader/settings.ts";
import type { Job } from "../../protocol/job.ts";
import { path } from "../../system/node.ts";
import { readEnvFile } from "../options/env-file.ts";
import { mainFormat, type Options } from "../options/table.ts";

/** What `--env-file` adds. As with Node's own flag, a later file wins, and the real environment over all. */
export function variablesFromFiles({ envFile = [] }: Options): Record<string, string> {
  const entries = envFile.flatMap(readEnvFile);
  return Object.fromEntries(entries.filter(([name]) => process.env[name] === undefined));
}

/** This process's environment, with the variables that tell the runtime and the loader what the options ask. */
export function testEnvironment(options: Options, timeImports = false): NodeJS.ProcessEnv {
  const pause = options.inspectBrk !== undefined;
  const settings: LoaderSettings = {
    tsconfig: options.tsconfig && path.resolve(options.tsconfig),
    setUp: options.import,
    pause: pause || undefined,
    timeImports: timeImports || undefined,
    verbose: options.verbose || undefined,
    nodeArgs: options.nodeArg,
    importMetaEnv: options.importMetaEnv || undefined,
  };
  const loader = JSON.stringify(settings);
  // A test of this command may have inherited another run's.
  const { [LOADER_VARIABLE]: _outer, ...inherited } = process.env;
  return {
    ...inherited,
    ...variablesFromFiles(options),
    ...(loader !== "{}" && { [LOADER_VARIABLE]: loader }),
    ...(options.run !== undefined && { TAPCHECK_RUN: options.run }),
    ...(options.immediate && { TAPCHECK_IMMEDIATE: "1" }),
    // When the run began, so that a file can tell what another file of this run has written.
    ...(options.update && { TAPCHECK_UPDATE: String(Date.now()) }),
    ...(options.debug && { TAPCHECK_DEBUG: "1" }),
    ...(pause && { TAPCHECK_INSPECT: "1" }),
    ...(options.cache === false && { TSX_DISABLE_CACHE: "1" }),
  };
}

/** The same for tests whose harness is this command, even if it runs under prove or node:test. */
export function harnessEnvironment(options: Options): NodeJS.ProcessEnv {
  // Only the report for people suggests `--isolate modules`, and only where no mode was chosen.
  const isForPeople = mainFormat(options) === "pretty";
  const env = testEnvironment(options, isForPeople && options.isolate === undefined);
  const { HARNESS_ACTIVE: _prove, NODE_TEST_CONTEXT: _node, ...ours } = env;
  return ours;
}

/** What the runtime takes away as it reads it, so that each file of a shared process needs it anew. */
export function fileVariables(options: Options, skipped: number[], isRead: boolean): Job["env"] {
  const { junit, shard, reporter = "" } = options;
  const wantsDetails = junit || shard || /^(json|tap1[34])$/.test(reporter);
  return {
    ...(isRead && { TAPCHECK_HARNESS: wantsDetails ? "details" : "1" }),
    ...(skipped.length > 0 && { TAPCHECK_SKIP_NUMBERS: skipped.join(",") }),
  };
}
