// This process's inspector: whether a debugger may have it, and reading what the language hides.
import type { Runtime } from "node:inspector";

/** Named values that are not properties. */
export type Fields = [name: string, value: unknown][];

interface Reply {
  result: Runtime.RemoteObject;
  privateProperties?: Runtime.InternalPropertyDescriptor[];
  internalProperties?: Runtime.InternalPropertyDescriptor[];
}

type Post = (method: string, parameters: object) => Reply;

/** The inspector is handed objects, and hands them back, only through code that it runs. */
const BOX = "process.tapcheckBox";

/** Asks the inspector, whose code can reach `box` meanwhile. Throws where there is no inspector. */
function withInspector<Value>(box: object, ask: (post: Post) => Value): Value {
  const session = new (process.getBuiltinModule("node:inspector").Session)();
  const post: Post = (method, parameters) => {
    let reply: unknown;
    // A session in its own thread answers before `post` returns.
    session.post(`Runtime.${method}`, parameters, (_, result) => (reply = result));
    return reply as Reply;
  };
  session.connect();
  try {
    Reflect.set(process, "tapcheckBox", box);
    return ask(post);
  } finally {
    Reflect.deleteProperty(process, "tapcheckBox");
    session.disconnect();
  }
}

function lookInside(value: object, part: Exclude<keyof Reply, "result">): Fields {
  const box: unknown[] = [value];
  return withInspector(box, (post) => {
    const { objectId } = post("evaluate", { expression: `${BOX}[0]` }).result;
    const wanted = { objectId, ownProperties: true, nonIndexedPropertiesOnly: true };
    const fields = (post("getProperties", wanted)[part] ?? []).filter((field) => field.value);
    if (fields.every((field) => "value" in (field.value ?? {})))
      return fields.map(({ name, value }) => [name, value?.value]);
    post("callFunctionOn", {
      objectId,
      functionDeclaration: `(...values) => { ${BOX}[1] = values }`,
      arguments: fields.map((field) => field.value),
    });
    return fields.map(({ name }, index) => [name, (box[1] as unknown[])[index]]);
  });
}

/** An object's `#private` fields, those of base classes first. */
export function privateFields(value: object): Fields {
  return lookInside(value, "privateProperties");
}

/** One of V8's internal slots, such as a proxy's `Target`. Throws if it is not there. */
export function slotOf(value: object, name: "Target" | "BoundThis" | "Scopes"): unknown {
  const slot = lookInside(value, "internalProperties").find(([key]) => key === `[[${name}]]`);
  if (!slot) throw new Error(`the inspector shows no [[${name}]]`);
  return slot[1];
}

/** The variables that a function can reach, as an object for each scope, innermost first. */
export function scopesOf(code: object): object[] {
  const scopes = slotOf(code, "Scopes") as ArrayLike<{ object: object }>;
  return Array.from(scopes, ({ object }) => object);
}

/**
 * Puts these private fields of each object `into` a map, before it takes the next object. At the top
 * level of a console's input, V8 lets any code read them. This stops at an object that lacks one of
 * the names, or has it twice.
 */
export function readFieldsOfAll(
  objects: Iterator<object>,
  names: string[],
  into: Map<object, Fields>,
): void {
  const fields = names.map((name) => `["${name}", ${BOX}.value.${name}]`);
  const expression = `while (${BOX}.value = ${BOX}.objects.next().value)
    ${BOX}.into.set(${BOX}.value, [${fields}])`;
  withInspector({ objects, into }, (post) => post("evaluate", { expression, replMode: true }));
}

/** Whether this process was started with a flag for the inspector, or by VS Code's debugger. */
export function isStartedForDebugger(): boolean {
  const { NODE_OPTIONS = "", VSCODE_INSPECTOR_OPTIONS } = process.env;
  const flags = `${NODE_OPTIONS} ${process.execArgv}`;
  return Boolean(VSCODE_INSPECTOR_OPTIONS) || flags.includes("--inspect");
}
