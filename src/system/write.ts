/** What a shell reports for a program ended by SIGPIPE. */
export const BROKEN_PIPE = 141;

const WINDOWS = process.platform === "win32";

/** Blocks the thread. */
export function sleep(milliseconds: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
}

/** By descriptor: the stream to a Windows console, or false for a pipe or a file. */
const consoles: (import("node:tty").WriteStream | false | undefined)[] = [];

/** A Windows console reads bytes in its own code page. Node's terminal stream gives it characters. */
function writeToConsole(descriptor: number, text: string): boolean {
  try {
    const tty = process.getBuiltinModule("node:tty");
    // Not process.stdout, which the runtime captures and a test may replace.
    consoles[descriptor] ??= tty.isatty(descriptor) && new tty.WriteStream(descriptor).unref();
  } catch {
    consoles[descriptor] = false;
  }
  const stream = consoles[descriptor];
  if (stream) stream.write(text);
  return Boolean(stream);
}

/**
 * Writes all of `text` before it returns, waiting while a pipe is full, so that no exit or crash
 * can lose it. Returns false when the reader has gone.
 */
export function writeFully(
  writeSync: typeof import("node:fs").writeSync,
  descriptor: number,
  text: string,
): boolean {
  if (WINDOWS && writeToConsole(descriptor, text)) return true;
  let rest: Buffer | undefined;
  let pause = 0.05;
  for (;;) {
    try {
      const written = rest ? writeSync(descriptor, rest) : writeSync(descriptor, text);
      if (written === (rest ? rest.length : Buffer.byteLength(text))) return true;
      rest = (rest ?? Buffer.from(text)).subarray(written);
      pause = 0.05;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return false;
      rest ??= Buffer.from(text);
      sleep(pause);
      pause = Math.min(pause * 2, 20);
    }
  }
}
