// The private parts of tape, which are the same in tape 4 and 5.
import type { EventEmitter } from "node:events";
import type { Writable } from "node:stream";
import { fs, Module, path } from "../node.ts";

/** One of tape's tests. It emits `prerun`, `result`, and `test` for each subtest. */
export interface TapeTest extends EventEmitter {
  name: string;
  _skip?: string | boolean;
}

/** What writes the TAP of one of tape's harnesses. */
export interface Results {
  count: number;
  createStream(options: unknown): unknown;
  _watch(test: TapeTest): void;
}

/** Below this frame lies the code that ended the test before, which is no caller. */
export const TEST_START = /^ +at Test\.run /;

/**
 * Hooks the copy of tape that a file will load, and says whether that could be done. `onTest` hears
 * of each test before tape does. `output` stands in for standard output, once tape prints there.
 */
export function watchTape(
  file: string,
  onTest: (test: TapeTest, results: Results) => void,
  output: (results: Results | undefined) => Writable,
): boolean {
  let prototype: Results;
  let defaultStream: NodeJS.Module | undefined;
  try {
    const require = Module.createRequire(fs.realpathSync(file));
    const library = path.join(path.dirname(require.resolve("tape")), "lib");
    ({ prototype } = require(path.join(library, "results.js")));
    require(path.join(library, "default_stream.js"));
    defaultStream = require.cache[path.join(library, "default_stream.js")];
  } catch {
    return false;
  }
  if (!defaultStream || !prototype?.createStream || !prototype._watch) return false;
  const { createStream, _watch: watch } = prototype;
  let newest: Results | undefined;
  prototype.createStream = function (options) {
    newest = this;
    return createStream.call(this, options);
  };
  prototype._watch = function (test) {
    onTest(test, this);
    watch.call(this, test);
  };
  // tape asks for this right after it has made the stream that is to be printed. Harnesses that a
  // test makes for itself, and streams that go to a reporter of the user's, never get here.
  defaultStream.exports = () => output(newest);
  return true;
}
