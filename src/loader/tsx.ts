// tsx, for `--no-cache` and for the environments in which our loader is not known to work.
import { watchNodeTest } from "../system/internals/node-test.ts";
import { Module, NODE_MAJOR, url } from "../system/node.ts";
import { ownFile, requireOwn } from "../system/own-files.ts";
import { loadPart } from "../system/parts.ts";

/** The arguments that make Node load TypeScript through our own copy of tsx. */
export function tsxArguments(): string[] {
  return ["--import", url.pathToFileURL(ownFile("tsx.js")).href];
}

/** Adds what tsx lacks. `hooksAreReliable` is whether this Node's own hooks may be used for that. */
export function completeTsx(hooksAreReliable: boolean): void {
  loadPart("tsx-assets").hookAssets(hooksAreReliable);
  // Under tsx nothing tells us that node:test is imported. From Node 23 it obeys a leftover `.only`.
  if (NODE_MAJOR >= 23) watchNodeTest();
}

/** Turns tsx on in a running process. Modules have their real URLs, so none is loaded twice. */
export function startTsx(tsconfig: string | undefined): void {
  // Without this variable tsx looks from the working directory, which a test may have changed.
  if (tsconfig) process.env.TSX_TSCONFIG_PATH = tsconfig;
  try {
    requireOwn<{ register(): unknown }>("tsx/cjs/api").register();
    if ("registerHooks" in Module) requireOwn<{ register(): unknown }>("tsx/esm/api").register();
    else
      Module.register("tsx/esm", {
        parentURL: url.pathToFileURL(import.meta.filename),
        data: { tsconfig },
      });
    completeTsx(true);
  } finally {
    delete process.env.TSX_TSCONFIG_PATH;
  }
}

/** Why a process with this environment and these flags needs tsx, if it does. */
export function whyTsx(
  env: NodeJS.ProcessEnv = process.env,
  flags: string[] = [],
): string | undefined {
  const [major = 0, minor = 0, patch = 0] = process.versions.node.split(".").map(Number);
  // Before these, module.registerHooks had faults that tsx too avoids.
  const since: Record<number, number> = { 20: 19_000, 22: 22_003, 24: 11_001, 25: 1_000 };
  if (major <= 25 && minor * 1000 + patch < (since[major] ?? Infinity)) {
    return `the module hooks of Node ${process.versions.node} are not reliable`;
  }
  // VS Code attaches its debugger through a module that loads nothing of the project's.
  const options = (env.NODE_OPTIONS ?? "").replace(/--require[ =]("[^"]*|\S*)bootloader\.js"?/, "");
  const customised =
    /(?:^|\s)"?(-r\b|--(?:import|require|loader|experimental|no-experimental|preserve|permission|frozen)[\w-]*)/;
  const flag = customised.exec(options)?.[1];
  if (flag) return `NODE_OPTIONS has ${flag}`;
  const loading =
    /^(-r$|--(import|require|(experimental-)?loader|preserve|(experimental-)?permission|frozen))/;
  const given = flags.find((one) => loading.test(one));
  if (given) return `--node-arg has ${given}`;
  // Before Node 24 these work through hooks in another thread, which ours would bypass.
  if (major < 24 && flags.includes("--experimental-test-module-mocks"))
    return "node:test mocks modules";
  const variable = ["TSX_TSCONFIG_PATH", "NODE_PRESERVE_SYMLINKS"].find((name) => env[name]);
  return variable && `${variable} is set`;
}
