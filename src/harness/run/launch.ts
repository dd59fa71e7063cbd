// How each kind of file is started. No path or argument passes through a shell.

import { tsxArguments, whyTsx } from "../../loader/tsx.ts";
import { notAnOption, splitWords } from "../../system/command-line-quoting.ts";
import { isScript } from "../../system/file-types.ts";
import { fs, NODE_MAJOR, path, url } from "../../system/node.ts";
import { ownFile } from "../../system/own-files.ts";
import type { Options } from "../options/table.ts";
import { readHead } from "../read/lines.ts";
import { variablesFromFiles } from "./environment.ts";

const START = ownFile("start.cjs");
const INTERPRETERS: Record<string, string[]> = { ".t": ["perl"], ".pl": ["perl"], ".sh": ["sh"] };

/** Why test processes use tsx although that was not asked for, if they do. */
export function whyUnaskedTsx(options: Options): string | undefined {
  if (options.cache === false) return undefined;
  const env = options.envFile ? { ...process.env, ...variablesFromFiles(options) } : process.env;
  return whyTsx(env, options.nodeArg);
}

/** Whether test processes use our loader rather than tsx. */
export function usesOurLoader(options: Options): boolean {
  return options.cache !== false && whyUnaskedTsx(options) === undefined;
}

function node(options: Options): string[] {
  const { conditions = [], inspectBrk, import: setUp = [], nodeArg = [] } = options;
  const ours = usesOurLoader(options);
  // Newer Nodes make node:test files print prose unless they are asked for TAP.
  const flags = NODE_MAJOR > 22 ? ["--test-reporter=tap"] : [];
  flags.push(...conditions.map((name) => `--conditions=${name}`), ...nodeArg);
  // Our loader stops in the test file itself; --inspect-brk would stop in the loader.
  if (inspectBrk !== undefined)
    flags.push(`--inspect-${ours ? "wait" : "brk"}${inspectBrk === true ? "" : `=${inspectBrk}`}`);
  if (ours) return [process.execPath, ...flags, "--expose-internals"];
  const imports = setUp.flatMap((name) => [
    "--import",
    path.isAbsolute(name) ? url.pathToFileURL(name).href : name,
  ]);
  return [process.execPath, ...flags, ...tsxArguments(), ...imports];
}

/** The command of a shared process, which ends each file's output with `token`. */
export function hostCommand(token: string, options: Options): string[] {
  const { isolate = "none", testArguments } = options;
  return [...node(options), START, "host", token, isolate, ...testArguments];
}

/** The interpreter that a `#!` line names. Reading it here makes it work on Windows, and with CRLF. */
export function interpreterOf(head: string, platform = process.platform): string[] | undefined {
  const line = /^\ufeff?#!(.+)/.exec(head)?.[1];
  const [program, ...args] = splitWords(line ?? "");
  if (program === undefined) return undefined;
  const isEnv = program.endsWith("/env");
  if (platform !== "win32") return [program, ...(isEnv && args[0] === "-S" ? args.slice(1) : args)];
  return isEnv ? args.filter((arg) => arg !== "-S") : [path.posix.basename(program), ...args];
}

/** The program and arguments that run a file. Throws when there is no telling. */
export function commandFor(file: string, options: Options): string[] {
  const rest = [notAnOption(file), ...options.testArguments];
  if (options.exec) return [...options.exec, ...rest];
  if (isScript(file))
    return [...node(options), ...(usesOurLoader(options) ? [START, "child"] : []), ...rest];
  const interpreter = interpreterOf(readHead(file)) ?? INTERPRETERS[path.extname(file)];
  if (interpreter) return [...interpreter, ...rest];
  const executable =
    process.platform === "win32" ? /\.(exe|com)$/i.test(file) : fs.statSync(file).mode & 0o111;
  if (executable) return [path.resolve(file), ...options.testArguments];
  throw new Error(
    "it is not a script, an executable or a .tap file; name its interpreter with --exec",
  );
}
