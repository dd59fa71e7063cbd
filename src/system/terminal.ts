// What the command's output is shown on.

/** Standard output's width, if it is a terminal. */
export function terminalWidth(): number | undefined {
  return process.getBuiltinModule("node:tty").isatty(1) ? process.stdout.columns || 80 : undefined;
}

/** Whether to colour standard output. */
export function wantsColour(): boolean {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (FORCE_COLOR !== undefined) return !["0", "false"].includes(FORCE_COLOR);
  return !NO_COLOR && TERM !== "dumb" && terminalWidth() !== undefined;
}

/** Whether this is a step of GitHub Actions. */
export function onGitHub(): boolean {
  return process.env.GITHUB_ACTIONS === "true";
}

/** Makes a terminal show its cursor again. */
export const SHOW_CURSOR = "\x1b[?25h";
