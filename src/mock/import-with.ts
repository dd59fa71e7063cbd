// A fresh copy of a module, with some of the modules beneath it replaced.
import { loaderServices, type Replacement } from "../protocol/loader.ts";
import { misuse } from "../runtime/failures.ts";
import { test_when_finished } from "../runtime/fixtures/clean-ups.ts";
import { isUserFile } from "../runtime/location.ts";
import { show } from "../runtime/show-value.ts";
import { path } from "../system/node.ts";
import { pathOf } from "../system/paths.ts";
import { captureStack, captureStackTrace } from "../system/stack.ts";
import { replaceTwins } from "./replacements.ts";

/** Why a module may not find an export in a replacement. */
function hintAtExports(replacements: Record<string, object>): string {
  return Object.values(replacements).some((value) => typeof value === "function")
    ? "a replacement is the object of exports itself, not a function that makes it"
    : "a replacement has only the exports that you give it; { ...real, name } keeps the rest";
}

/**
 * Imports a fresh copy of a module, and of the project's modules beneath it, in which each import of
 * a module in `replacements` gets the object that stands for it. No other import is affected. All
 * specifiers are read as an `import` in the calling file would be.
 *
 *     const { send } = await import_with<typeof import("./mail.ts")>("./mail.ts", {
 *       "./smtp.ts": { deliver: spy() },
 *     });
 */
// biome-ignore lint/suspicious/noExplicitAny: as for `import()` of a name that the compiler cannot follow
export async function import_with<Module = any>(
  specifier: string,
  replacements: Record<string, object> = {},
): Promise<Module> {
  const stack = captureStack(import_with);
  const caller = stack.map((frame) => frame.getFileName()).find(isUserFile);
  const refuse = (message: string): never => {
    // Reported as well as thrown, so that no catch can turn it into a pass.
    misuse(stack, message);
    const error = new Error("import_with has imported nothing");
    captureStackTrace(error, import_with);
    throw error;
  };
  const loader =
    loaderServices() ??
    refuse(
      "import_with needs tapcheck's loader: run this file with npx tapcheck or npx tapcheck --raw, and without --no-cache",
    );
  for (const [name, value] of Object.entries(replacements)) {
    const advice = "must be an object of exports, such as { default: … }";
    if (Object(value) !== value) refuse(`the replacement for ${show(name)} ${advice}`);
  }
  const from = path.resolve(pathOf(caller ?? "t.ts"));
  let unused = (): string[] => [];
  let isLoading = true;
  // A module may import another only when it is called, so only the end can tell.
  test_when_finished(() => {
    if (isLoading) misuse(stack, "import_with had not finished when its test ended", "await it");
    for (const name of unused()) {
      const problem = `nothing imported ${show(name)}, which import_with was to replace`;
      misuse(stack, problem, "name it as an import in this file would");
    }
  });
  try {
    const resolved: Replacement[] = [];
    for (const [name, value] of Object.entries(replacements)) {
      const targets = await loader.targetsOf(name, from);
      resolved.push({ specifier: name, targets, value: replaceTwins(value, targets) });
    }
    const copy = await loader.importWith(specifier, resolved, from);
    unused = copy.unused;
    return copy.namespace as Module;
  } catch (error) {
    if (error instanceof SyntaxError && error.message.includes("does not provide an export"))
      error.message += `\n   hint: ${hintAtExports(replacements)}`;
    throw error;
  } finally {
    isLoading = false;
  }
}
