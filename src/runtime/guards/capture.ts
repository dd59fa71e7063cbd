// Turns what the tested code writes to process.stdout, and so to the console, into comments.

import { printCaptured } from "../../core/stream.ts";
import { mayHaveMadeStdout } from "../../system/internals/process.ts";
import { ownScope } from "../scope.ts";

/** Goes beneath `write`, which tests are then free to stub and restore. */
function divert(stream: NodeJS.WriteStream): void {
  const decoder = new (process.getBuiltinModule("node:string_decoder").StringDecoder)();
  Object.assign(stream, {
    _write(chunk: string | Buffer, encoding: BufferEncoding, done: () => void): void {
      const isText = typeof chunk === "string" && /^utf-?8$/i.test(encoding);
      const text = isText
        ? chunk
        : decoder.write(typeof chunk === "string" ? Buffer.from(chunk, encoding) : chunk);
      printCaptured(ownScope()?.test.turn, text);
      done();
    },
    _writev: undefined,
    _final: (done: () => void): void => done(),
  });
}

/** Starts capturing. Node makes the stream on first use, at a cost that quiet tests need not pay. */
export function captureStdout(): void {
  const { get } = Object.getOwnPropertyDescriptor(process, "stdout") ?? {};
  const { bun, deno } = process.versions;
  if (!get || bun || deno || mayHaveMadeStdout()) {
    divert(process.stdout);
    // Their consoles, and Bun's `write`, go straight to the descriptor.
    if (bun || deno) {
      process.stdout.write = process.getBuiltinModule("node:stream").Writable.prototype.write;
      const { Console } = process.getBuiltinModule("node:console");
      Object.assign(console, new Console(process.stdout, process.stderr));
    }
    return;
  }
  let stream: NodeJS.WriteStream | undefined;
  Object.defineProperty(process, "stdout", {
    get(): NodeJS.WriteStream {
      if (!stream) {
        stream = get.call(process) as NodeJS.WriteStream;
        divert(stream);
      }
      return stream;
    },
  });
}
