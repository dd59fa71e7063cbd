// Node's resolver for packages. Only this private one can be asked from any file, under any conditions.
import { url } from "../node.ts";
import { internalRequire } from "./node-loader.ts";

interface Resolver {
  defaultResolve?(name: string, from: { parentURL: string; conditions: string[] }): { url: string };
}

/** The real path that Node gives a specifier. Throws Node's error if there is none, and ours if it cannot be asked. */
export function resolveUnder(conditions: string[], specifier: string, parent: string): string {
  const { defaultResolve } = internalRequire()<Resolver>("internal/modules/esm/resolve");
  if (!defaultResolve) throw new Error("the resolver of this Node is not as tapcheck expects");
  const parentURL = url.pathToFileURL(parent).href;
  return url.fileURLToPath(defaultResolve(specifier, { parentURL, conditions }).url);
}
