// From the words of the command line to the options that they give.
import manifest from "../../../package.json" with { type: "json" };
import { exit, print } from "../../system/command-output.ts";
import { causeOf, UsageError } from "../../system/errors.ts";
import { fs } from "../../system/node.ts";
import { requireOwn } from "../../system/own-files.ts";
import { keyOf, longFlag, OPTIONS, type OptionSpec, type Options } from "./table.ts";

/** What other test runners call our options. */
const OTHER_NAMES: Record<string, string> = {
  "--bail": "--immediate",
  "--grep": "--run",
  "-t": "--run",
  "-u": "--update",
  "--inspect": "--inspect-brk",
  "--require": "--import",
};
const EPILOGUE = `
With no path, runs t/**/t-*, t/**/t[0-9]*, t/**/*.t and **/*.test.*.
Status: 0 all passed, 1 something failed, 2 usage error, 128+N after signal N.`;

/** An option's value, from its text. `name` is what a refusal calls it. */
export function checked(spec: OptionSpec, text: string, name = longFlag(spec)): unknown {
  try {
    return spec.parse?.(text);
  } catch (error) {
    throw new UsageError(`bad ${name} "${text}": ${causeOf(error)}`);
  }
}

/** An option's value after one more use of its flag. */
function valueAfter(spec: OptionSpec, text: string, earlier: unknown): unknown {
  return spec.list ? [earlier ?? [], checked(spec, text)].flat() : checked(spec, text);
}

/** `--shuffle t/x.ts` has a path after it, not a seed; so has `--changed t/x.ts`, not a ref. */
function markBareFlags(args: string[]): string[] {
  const isBare = (arg: string, index: number): boolean => {
    const next = args[index + 1] ?? "";
    if (arg === "--changed") return /[./\\]/.test(next) && fs.existsSync(next);
    return /^--(shuffle|stress|inspect-brk)$/.test(arg) && !/^-?\d+$/.test(next);
  };
  return [...args.filter((arg, index) => !isBare(arg, index)), ...args.filter(isBare)];
}

/** Reads any flags, and answers `--help` and mistakes. */
export function readWithCommander(args: string[]): Partial<Options> {
  const { Command } = requireOwn<typeof import("commander")>("commander");
  const command = new Command("tapcheck")
    .usage("[options] [file | directory | glob | -]... [-- arguments for the tests]")
    .description("Runs test files, each in its own process, and reports on their TAP.")
    .version(manifest.version, "--version", "print the version")
    .helpOption("-h, --help", "print this help")
    .addHelpText("after", EPILOGUE)
    .allowExcessArguments()
    // prove puts the arguments for the tests after the file, with no "--".
    .allowUnknownOption(args.includes("--raw"))
    .configureOutput({ writeOut: print, outputError: () => {} })
    .exitOverride((error) => {
      if (error.exitCode === 0) exit(0);
      const ours = OTHER_NAMES[/^error: unknown option '([\w-]+)/.exec(error.message)?.[1] ?? ""];
      const message = ours
        ? `${error.message.split("\n")[0]}\n(Did you mean ${ours}?)`
        : error.message;
      throw new UsageError(`${message.replace(/^error: /, "")}\nSee tapcheck --help.`);
    });
  for (const spec of OPTIONS) {
    if (spec.parse)
      command.option(spec.flags, spec.help, (text, earlier) => valueAfter(spec, text, earlier));
    else command.option(spec.flags, spec.help);
  }
  command.parse(markBareFlags(args), { from: "user" });
  const given = Object.entries(command.opts()).filter(
    ([key]) => command.getOptionValueSource(key) === "cli",
  );
  return { ...Object.fromEntries(given), paths: command.args };
}

/** Reads `--flag`, `--flag value`, `--flag=value`, `-f value` and `-fvalue`. Undefined for any other form. */
export function readPlainly(args: string[]): Partial<Options> | undefined {
  const paths: string[] = [];
  const given: Record<string, unknown> = {};
  const words = args.values();
  for (const word of words) {
    if (!/^-./s.test(word)) {
      paths.push(word);
      continue;
    }
    const [, flag = "", joined] =
      /^(--[^=]+)=(.*)$/s.exec(word) ?? /^(--.*|-.)(.+)?$/s.exec(word) ?? [];
    const spec = OPTIONS.find(({ flags }) => flags.split(/,? /).includes(flag));
    // Where the value may be left out, what follows may be a path.
    if (!spec || spec.flags.includes("[")) return undefined;
    const key = keyOf(spec);
    if (spec.parse) {
      const text = joined ?? words.next().value;
      if (text === undefined || text.startsWith("-")) return undefined;
      given[key] = valueAfter(spec, text, given[key]);
    } else if (joined === undefined) given[key] = !flag.startsWith("--no-");
    else return undefined;
  }
  return { ...given, paths };
}

/** The usual calls do without commander, which takes longer to load than a small test takes to run. */
export function readFlags(args: string[]): Partial<Options> {
  return readPlainly(args) ?? readWithCommander(args);
}
