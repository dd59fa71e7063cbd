// The .cmd files by which npm, pnpm and Yarn install commands on Windows. Only cmd.exe can run one,
// and it would take & and % in a file's name for its own. So the shim is read, and its program started.
import { splitWords } from "./command-line-quoting.ts";
import { UsageError } from "./errors.ts";
import { kindOf } from "./files.ts";
import { fs, path } from "./node.ts";

/** All that shims do. To start the program of a script that does more would leave that undone. */
const SHIM_LINE =
  /^($|[:)]|(echo off|goto|set|setlocal|endlocal|exit|call :|if|for \/f|rem)\b)|%\*$/i;
/** The variables that shims set. Any other is meant for the program. */
const SHIM_VARIABLE = /^(dp0|_prog|PATHEXT|NODE_PATH|NODE_EXE|NP[MX]_\w+_JS)$/i;
const EXTENSIONS = [".com", ".exe", ".bat", ".cmd"];

const isFile = (file: string): boolean => kindOf(file) === "file";

/** The program and first arguments that a shim starts, or undefined if this is some other script. */
export function readShim(text: string, directory: string, exists = isFile): string[] | undefined {
  const variables = new Map<string, string[]>();
  const expand = (word: string): string =>
    word.replace(/%~dp0\\?|%dp0%\\?|%(\w+)%/gi, (whole, name?: string) => {
      if (name === undefined) return `${directory}\\`;
      // A shim sets a variable, or has a call, for each place where the program may be.
      const values = variables.get(name) ?? [whole];
      return values.find(exists) ?? (values.at(-1) as string);
    });
  const commands: string[][] = [];
  for (const line of text.split("\n").map((whole) => whole.trim().replace(/^@/, ""))) {
    const [, name, value = ""] = /^SET "?(\w+)=(.*?)"?$/i.exec(line) ?? [];
    if (!SHIM_LINE.test(line) || (name && !SHIM_VARIABLE.test(name))) return undefined;
    if (name) variables.set(name, [...(variables.get(name) ?? []), expand(value)]);
    const call = /^(?:.*& @?)?((?:"[^"]*"|[\w .=-])+) %\*$/.exec(line)?.[1];
    const words = splitWords(call ?? "").map(expand);
    if (words.some((word) => path.win32.isAbsolute(word) && exists(word))) commands.push(words);
  }
  const command = commands.find(([program = ""]) => exists(program)) ?? commands.at(-1);
  return /\.(cmd|bat)$/i.test(command?.[0] ?? "") ? undefined : command;
}

/** The file that a command's name stands for, looked up as cmd.exe does. */
function lookUp(program: string, searchPath: string): string | undefined {
  const directories = /[\\/]/.test(program) ? [""] : ["", ...searchPath.split(";")];
  const hasExtension = EXTENSIONS.includes(path.extname(program).toLowerCase());
  const names = hasExtension ? [program] : EXTENSIONS.map((extension) => program + extension);
  return directories
    .flatMap((directory) => names.map((name) => path.resolve(directory.replaceAll('"', ""), name)))
    .find(isFile);
}

/** The same command, in a form that Windows can start without a shell. */
export function withoutShim(command: string[]): string[] {
  const [program = "", ...args] = command;
  const file = lookUp(program, process.env.PATH ?? "");
  if (!file || !/\.(cmd|bat)$/i.test(file)) return command;
  const real = readShim(fs.readFileSync(file, "utf8"), path.dirname(file));
  if (real) return [...real, ...args];
  throw new UsageError(
    `${file} is a batch file, and not a package manager's shim; name the program that it starts`,
  );
}
