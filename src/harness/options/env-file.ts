// `--env-file`: variables in a file, however it was saved.
import { causeOf, UsageError } from "../../system/errors.ts";
import { fs, util } from "../../system/node.ts";
import { decodeText } from "../read/lines.ts";

/** Node 20 leaves in a name the indentation, comments and blank lines that come before it. */
function nameIn(key: string): string {
  return key.replace(/^.*\n/s, "").replace(/^\s*(export\s+)?/, "");
}

/** The names and values in a file. Refuses one whose text would reach the tests garbled. */
export function readEnvFile(file: string): [string, string][] {
  let text: string;
  try {
    text = decodeText(fs.readFileSync(file));
  } catch (error) {
    throw new UsageError(`--env-file: cannot read ${file}: ${causeOf(error)}`);
  }
  const entries = Object.entries(util.parseEnv(text.replace(/\r\n?/g, "\n")))
    .map(([key, value]): [string, string] => [nameIn(key), value ?? ""])
    .filter(([name]) => /^[^#]/.test(name));
  const [garbled] = entries.find(([, value]) => value.includes("\ufffd")) ?? [];
  if (garbled) throw new UsageError(`--env-file: ${file} is not UTF-8 or UTF-16, at ${garbled}`);
  return entries;
}
