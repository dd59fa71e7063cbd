// Which of Node's own modules this process has loaded, from the undocumented `moduleLoadList`.
import { Module } from "../node.ts";

/** The exports of Node's public modules that are loaded. Throws if that cannot be told. */
export function loadedNodeModules(): object[] {
  const list: unknown = Reflect.get(process, "moduleLoadList");
  if (!Array.isArray(list) || !list.includes("NativeModule fs"))
    throw new Error(
      "this runtime does not tell which classes are Node's own; store a plain object",
    );
  return Module.builtinModules
    .filter((name) => name[0] !== "_" && list.includes(`NativeModule ${name.replace("node:", "")}`))
    .map((name) => process.getBuiltinModule(name) as object);
}
