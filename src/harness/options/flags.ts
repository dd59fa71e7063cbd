// From the words of the command line to the options that they give.
import manifest from "../../../package.json" with { type: "json" };
import { exit, print } from "../../system/command-output.ts";
import { UsageError } from "../../system/errors.ts";
import { fs } from "../../system/node.ts";
import { requireOwn } from "../../system/own-files.ts";
import { orRefuse } from "../../system/refusal.ts";
import { flagOf, OPTIONS_BY_TASK, type OptionSpec, type Options } from "./table.ts";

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

/** An option's value after one more use of its flag. */
function valueAfter({ key, parse, list }: OptionSpec, text: string, earlier: unknown): unknown {
  const value = orRefuse(`bad ${flagOf(key)} "${text}"`, () => parse?.(text));
  return list ? [earlier ?? [], value].flat() : value;
}

/** `--shuffle t/x.ts` has a path after it, not a seed; so has `--changed t/x.ts`, not a ref. */
function markBareFlags(args: string[]): string[] {
  const isBare = (arg: string, index: number): boolean => {
    const next = args[index + 1] ?? "";
    if (args[index - 1] === "--node-arg") return false;
    if (arg === "--changed") return /[./\\]/.test(next) && fs.existsSync(next);
    return /^--(shuffle|stress|inspect-brk)$/.test(arg) && !/^-?\d+$/.test(next);
  };
  return [...args.filter((arg, index) => !isBare(arg, index)), ...args.filter(isBare)];
}

/** Reads the flags, and answers `--help` and mistakes. */
export function readFlags(args: string[]): Partial<Options> {
  // Loading commander is a twentieth of the time that one small test takes.
  if (!args.some((arg) => arg.startsWith("-"))) return { paths: args };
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
  for (const [task, specs] of Object.entries<OptionSpec[]>(OPTIONS_BY_TASK)) {
    command.optionsGroup(`${task}:`);
    for (const spec of specs) {
      if (spec.parse)
        command.option(spec.flags, spec.help, (text, earlier) => valueAfter(spec, text, earlier));
      else command.option(spec.flags, spec.help);
    }
  }
  command.parse(markBareFlags(args), { from: "user" });
  const given = Object.entries(command.opts()).filter(
    ([key]) => command.getOptionValueSource(key) === "cli",
  );
  return { ...Object.fromEntries(given), paths: command.args };
}
