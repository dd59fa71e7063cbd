// Single key presses from the terminal, in watch mode.
import { spawnSync } from "node:child_process";
import { isatty } from "node:tty";
import { whenSuspended } from "../../system/suspension.ts";
import { placeOf } from "../run/strays.ts";

const WINDOWS = process.platform === "win32";
/** A terminal that hands over each key no longer turns Ctrl-C, Ctrl-Z and Ctrl-\ into signals. */
const SIGNALS: Record<string, NodeJS.Signals> = {
  "\x03": "SIGINT",
  "\x1a": "SIGTSTP",
  "\x1c": "SIGQUIT",
};
/** Milliseconds between a background job's looks at whether it has been given the terminal. */
const FOREGROUND_CHECK = 500;
const ESCAPE_SEQUENCE = /\x1b(\[[^@-~]*|O)?./gs;

/** Whether the terminal is ours. A job in the background that touched it would be stopped. */
function isInForeground(): boolean {
  if (WINDOWS) return true;
  const place = placeOf("self");
  if (place) return place.group === place.terminalsGroup;
  const { stdout } = spawnSync("ps", ["-o", "pgid=", "-o", "tpgid=", "-p", String(process.pid)]);
  const [group, terminalsGroup] = String(stdout).trim().split(/\s+/);
  return group === terminalsGroup;
}

function raise(signal: NodeJS.Signals): void {
  // To the whole job, as the terminal would: the shell may be waiting for npm, not for us.
  if (!WINDOWS) process.kill(0, signal);
  else if (signal === "SIGINT") process.emit(signal, signal);
}

/** The keyboard, while the command is in the foreground of a terminal. */
export interface Keys {
  isListening(): boolean;
  close(): void;
}

/** Calls `onKey` with each character that is typed. Other input than a terminal's is left alone. */
export function listenToKeys(onKey: (key: string) => void): Keys {
  if (!isatty(0)) return { isListening: () => false, close: () => {} };
  let listening = false;
  const listen = (wanted: boolean): void => {
    if (wanted === listening) return;
    listening = wanted;
    process.stdin.setRawMode(wanted);
    if (wanted) process.stdin.on("data", onData).resume();
    else process.stdin.off("data", onData).pause();
  };
  const onData = (bytes: Buffer): void => {
    for (const key of bytes.toString().replace(ESCAPE_SEQUENCE, "")) {
      const signal = SIGNALS[key];
      // The shell takes the terminal back as soon as npm stops or ends, which may be before we do.
      if (signal && !WINDOWS) listen(false);
      if (signal) raise(signal);
      else onKey(key);
    }
  };
  const resume = (): void => listen(isInForeground());
  // A terminal that has been closed fails every call, and SIGHUP follows.
  process.stdin.on("error", () => {});
  const forget = whenSuspended({ pause: () => listen(false), resume });
  // No signal tells a running job of `fg`.
  const timer = setInterval(() => listening || resume(), FOREGROUND_CHECK);
  resume();
  return {
    isListening: () => listening,
    close() {
      forget();
      clearInterval(timer);
      listen(false);
    },
  };
}
