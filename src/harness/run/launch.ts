// How each kind of file is started. No path or argument passes through a shell.

import { canLoadFast, tsxArguments } from "../../loader/tsx.ts";
import { notAnOption, splitWords } from "../../system/command-line-quoting.ts";
import { isScript } from "../../system/file-types.ts";
import { fs, Module, path } from "../../system/node.ts";
import { ownFile } from "../../system/own-files.ts";
import type { Options } from "../options/table.ts";

/** The options that decide how a file is started. */
export type LaunchOptions = Pick<
  Options,
  "exec" | "testArguments" | "cache" | "run" | "immediate" | "update" | "debug"
>;

const INTERPRETERS: Record<string, string> = { ".t": "perl", ".pl": "perl", ".sh": "sh" };

/** Whether test processes use the fast loader rather than tsx. */
export function usesFastLoader(options: LaunchOptions): boolean {
  return options.cache !== false && canLoadFast();
}

/** The variables that tell the runtime what the options ask of it. */
export function settingsVariables(options: LaunchOptions): Record<string, string> {
  return {
    ...(options.run !== undefined && { TAPCHECK_RUN: options.run }),
    ...(options.immediate && { TAPCHECK_IMMEDIATE: "1" }),
    ...(options.update && { TAPCHECK_UPDATE: "1" }),
    ...(options.debug && { TAPCHECK_DEBUG: "1" }),
    ...(options.cache === false && { TSX_DISABLE_CACHE: "1" }),
  };
}

function node(options: LaunchOptions): string[] {
  // Newer Nodes make node:test files print prose unless they are asked for TAP.
  const flags = Number.parseInt(process.versions.node, 10) > 22 ? ["--test-reporter=tap"] : [];
  if (!usesFastLoader(options)) flags.push(...tsxArguments());
  else if (!("registerHooks" in Module)) flags.push("--expose-internals");
  return [process.execPath, ...flags];
}

/** The command of a shared process, which ends each file's output with `token`. */
export function hostCommand(token: string, options: LaunchOptions): string[] {
  return [...node(options), ownFile("host.cjs"), token, ...options.testArguments];
}

/** The interpreter that a `#!` line names. Reading it here makes it work on Windows, and with CRLF. */
export function interpreterOf(head: string, platform = process.platform): string[] | undefined {
  const line = /^\ufeff?#!(.+)/.exec(head)?.[1];
  const [program, ...args] = splitWords(line ?? "");
  if (program === undefined) return undefined;
  if (platform !== "win32")
    return [program, ...(program.endsWith("/env") && args[0] === "-S" ? args.slice(1) : args)];
  return program.endsWith("/env")
    ? args.filter((arg) => arg !== "-S")
    : [path.posix.basename(program), ...args];
}

function readHead(file: string): string {
  const descriptor = fs.openSync(file, "r");
  try {
    const buffer = Buffer.alloc(512);
    return buffer.toString("utf8", 0, fs.readSync(descriptor, buffer));
  } finally {
    fs.closeSync(descriptor);
  }
}

/** The program and arguments that run a file. Throws when there is no telling. */
export function commandFor(file: string, options: LaunchOptions): string[] {
  const rest = [notAnOption(file), ...options.testArguments];
  if (options.exec) return [...options.exec, ...rest];
  if (isScript(file))
    return [...node(options), ...(usesFastLoader(options) ? [ownFile("child.cjs")] : []), ...rest];
  const interpreter = interpreterOf(readHead(file));
  if (interpreter) return [...interpreter, ...rest];
  const usual = INTERPRETERS[path.extname(file)];
  if (usual) return [usual, ...rest];
  const executable =
    process.platform === "win32" ? /\.(exe|com)$/i.test(file) : fs.statSync(file).mode & 0o111;
  if (executable) return [path.resolve(file), ...options.testArguments];
  throw new Error(
    "it is not a script, an executable or a .tap file; name its interpreter with --exec",
  );
}
