// The ES modules that can be linked without Node's hooks: those that the command has proved, and
// tapcheck's own entries.
import type { KnownModule } from "../../system/internals/module-jobs.ts";
import { cachedDataOf, dueCode } from "../code-cache.ts";
import { type Context, needsNode } from "../context.ts";
import { isOwnEntry, ownEntryCode } from "./facade.ts";
import { fileOf, urlOf } from "./import.ts";

/** The module at a URL, if it is one of those. */
export function describeKnown(
  context: Context,
  address: string,
  cachesCode: boolean,
): KnownModule | undefined {
  const file = context.active ? fileOf(address) : undefined;
  if (!file) return undefined;
  if (isOwnEntry(file)) return { code: ownEntryCode(file), linkOf: () => undefined };
  const { proved } = context.files;
  if (!proved.get(file) || context.files.formatOf(file) !== "module") return undefined;
  const runnable = context.codeOf(file, "module", address);
  const { code, module } = runnable;
  const linkOf = (specifier: string): string | undefined => {
    const target = proved.linkOf(specifier, file, "import");
    return target ? urlOf(target) : undefined;
  };
  if (!cachesCode || module.facts.usesMeta || needsNode(runnable)) return { code, linkOf };
  const keep = (take: () => Buffer): void => void dueCode().set(file, { code, take });
  return { code, linkOf, cachedData: cachedDataOf(file, code), keep };
}
