/** What a test program is told by its arguments and environment. */
export interface Settings {
  /** The path of the test program. */
  program: string | undefined;
  selector: string | undefined;
  /** Test numbers that `tapcheck --skip` leaves out. */
  skipped: number[];
  immediate: boolean;
  update: boolean;
  debug: boolean;
  /** Run by `tapcheck`, which judges a selector over all files. */
  supervised: boolean;
  /** `tapcheck` wants each test's duration and location. */
  details: boolean;
  /** Run by a prove that hides the comments on standard output. */
  commentsHidden: boolean;
}

/** Whether a variable that is a switch is on. */
export function isSet(variable: string): boolean {
  return !["", "0", "false"].includes(process.env[variable] ?? "");
}

/** Whether this process runs under a prove that hides the comments on standard output. */
export function areCommentsHidden(): boolean {
  return isSet("HARNESS_ACTIVE") && !isSet("HARNESS_IS_VERBOSE");
}

/** Reads a variable that is meant for this process and not for the programs that it starts. */
function take(variable: string): string | undefined {
  const value = process.env[variable];
  delete process.env[variable];
  return value;
}

/** Reads the settings of the program that is starting. Other arguments are the program's own. */
export function readSettings(): Settings {
  const args = process.argv.slice(2);
  const flag = (name: string): boolean =>
    args.includes(`--${name}`) || isSet(`TAPCHECK_${name.toUpperCase()}`);
  const index = args.findLastIndex((arg) => arg === "--run" || arg.startsWith("--run="));
  const selector = args[index] === "--run" ? (args[index + 1] ?? "") : args[index]?.slice(6);
  const harness = take("TAPCHECK_HARNESS");
  return {
    program: process.argv[1],
    selector: selector ?? (process.env.TAPCHECK_RUN || undefined),
    skipped: take("TAPCHECK_SKIP_NUMBERS")?.split(",").map(Number) ?? [],
    immediate: flag("immediate"),
    update: flag("update"),
    debug: flag("debug"),
    supervised: harness !== undefined,
    details: harness === "details",
    commentsHidden: areCommentsHidden(),
  };
}
