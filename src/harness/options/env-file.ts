// `--env-file`: variables in a file, however it was saved.

import { decodeText } from "../../system/encoding.ts";
import { UsageError } from "../../system/errors.ts";
import { fs } from "../../system/node.ts";
import { requireOwn } from "../../system/own-files.ts";
import { orRefuse } from "../../system/refusal.ts";

/** The names and values in a file. Refuses one whose text would reach the tests garbled. */
export function readEnvFile(file: string): [string, string][] {
  const text = orRefuse(`--env-file: cannot read ${file}`, () => decodeText(fs.readFileSync(file)));
  // Node's own parser differs from one version to the next.
  const entries = Object.entries(requireOwn<typeof import("dotenv")>("dotenv").parse(text));
  const [garbled] = entries.find(([, value]) => value.includes("\ufffd")) ?? [];
  if (garbled) throw new UsageError(`--env-file: ${file} is not UTF-8 or UTF-16, at ${garbled}`);
  return entries;
}
