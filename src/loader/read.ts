// Gets a module's code ready to run, for `require` and `import` alike.

import { isTypeScript } from "../system/file-types.ts";
import { fs } from "../system/node.ts";
import { withoutMap } from "./syntax.ts";
import { prepareWorkers } from "./tsx.ts";

const { readFileSync } = fs;

/** `whole` is what Node is to run, and `code` is that less the source map, for looking through. */
export function readModule(
  file: string,
  compile: (file: string) => string,
): { whole: string; code: string } {
  const typed = isTypeScript(file);
  const whole = typed ? compile(file) : readFileSync(file, "utf8");
  const code = typed ? withoutMap(whole) : whole;
  prepareWorkers(code);
  return { whole, code };
}
