// Node's resolver for packages. Only this private one can be asked from any file, under any conditions.
import { url } from "../node.ts";
import { internalRequire } from "./node-loader.ts";

type Resolve = (
  specifier: string,
  context: { parentURL: string; conditions: string[] },
) => { url: string };

let resolve: Resolve | undefined;

/** The real path that Node gives a specifier. Throws Node's error if there is none, and ours if it cannot be asked. */
export function resolveUnder(conditions: string[], specifier: string, parent: string): string {
  resolve ??= internalRequire()<{ defaultResolve?: Resolve }>(
    "internal/modules/esm/resolve",
  ).defaultResolve;
  if (!resolve) throw new Error("the resolver of this Node is not as tapcheck expects");
  const parentURL = url.pathToFileURL(parent).href;
  return url.fileURLToPath(resolve(specifier, { parentURL, conditions }).url);
}
