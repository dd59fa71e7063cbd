// This process's inspector: whether a debugger may have it, and reading what the language hides.
import type { Runtime } from "node:inspector";

/** Named values that are not properties. */
export type Fields = [name: string, value: unknown][];

interface Reply {
  result: Runtime.RemoteObject;
  privateProperties?: Runtime.InternalPropertyDescriptor[];
  internalProperties?: Runtime.InternalPropertyDescriptor[];
}

/**
 * An object's `#private` fields, those of base classes first, or its internal slots, such as a
 * proxy's `[[Target]]`. Throws where there is no inspector.
 */
export function lookInside(value: object, part: Exclude<keyof Reply, "result">): Fields {
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  const post = (method: string, parameters: object): Reply => {
    let reply: unknown;
    // A session in its own thread answers before `post` returns.
    session.post(`Runtime.${method}`, parameters, (_, result) => (reply = result));
    return reply as Reply;
  };
  // The inspector is handed objects, and hands them back, only through code that it runs.
  const box: unknown[] = [value];
  session.connect();
  try {
    Reflect.set(process, "tapcheckBox", box);
    const { objectId } = post("evaluate", { expression: "process.tapcheckBox[0]" }).result;
    const all = post("getProperties", {
      objectId,
      ownProperties: true,
      nonIndexedPropertiesOnly: true,
    });
    const fields = (all[part] ?? []).filter((field) => field.value);
    if (fields.every((field) => "value" in (field.value ?? {}))) {
      return fields.map(({ name, value }) => [name, value?.value]);
    }
    post("callFunctionOn", {
      objectId,
      functionDeclaration: "(...values) => { process.tapcheckBox[1] = values }",
      arguments: fields.map((field) => field.value),
    });
    return fields.map(({ name }, index) => [name, (box[1] as unknown[])[index]]);
  } finally {
    Reflect.deleteProperty(process, "tapcheckBox");
    session.disconnect();
  }
}

/** Whether this process was started with a flag for the inspector, or by VS Code's debugger. */
export function isStartedForDebugger(): boolean {
  const { NODE_OPTIONS = "", VSCODE_INSPECTOR_OPTIONS } = process.env;
  return (
    Boolean(VSCODE_INSPECTOR_OPTIONS) || `${NODE_OPTIONS} ${process.execArgv}`.includes("--inspect")
  );
}
