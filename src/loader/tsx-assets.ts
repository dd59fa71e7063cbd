// Style sheets and media under tsx, which knows none. Node may load this in its thread for hooks.

import { commonjs } from "../system/internals/commonjs.ts";
import { Module, url } from "../system/node.ts";
import { assetCode, assetExports, isAsset } from "./assets.ts";
import { splitKey } from "./module-names.ts";

type Next = (address: string, context: object) => object | Promise<object>;

/** Node's hook for loading. Other hooks go first, as the user may have one for such files. */
export function load(address: string, context: object, next: Next): object {
  if (!address.startsWith("file:")) return next(address, context);
  const [file, query] = [url.fileURLToPath(address), new URL(address).search];
  if (!isAsset(file, query)) return next(address, context);
  const ours = () => ({ format: "module", source: assetCode(file, query), shortCircuit: true });
  if (isAsset("", query)) return ours();
  try {
    const theirs = next(address, context);
    return theirs instanceof Promise ? theirs.catch(ours) : theirs;
  } catch {
    return ours();
  }
}

/** Adds to the hooks of tsx, in the kind that it uses: in this thread where that is `reliable`. */
export function hookAssets(reliable: boolean): void {
  const { _extensions: extensions } = commonjs;
  const byTsx = extensions[".js"];
  extensions[".js"] = (module, key) => {
    if (isAsset(...splitKey(key))) module.exports = assetExports(...splitKey(key));
    else byTsx?.(module, key);
  };
  const registerHooks = Reflect.get(Module, "registerHooks");
  if (reliable && registerHooks) registerHooks({ load });
  else Module.register(url.pathToFileURL(import.meta.filename));
}
