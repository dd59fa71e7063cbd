// `--isolate modules`: each file gets fresh instances of the project's modules, in a process that
// goes on only if the file has left nothing behind.
import type { Loader } from "../install.ts";
import { runCommonjs } from "../run.ts";
import { tellUser } from "../settings.ts";
import { ModuleCaches } from "./module-caches.ts";
import { SetUp } from "./set-up.ts";
import type { Sharing } from "./supply.ts";
import { describeTraces, Tracker } from "./traces.ts";
import type { Change } from "./watched-objects.ts";

/**
 * Once a process has grown by this many bytes since its first file, a new one takes over. Packages
 * may hold on to old modules, and Node 20 itself does.
 */
const MAX_GROWTH = 128 * 2 ** 20;
const MAX_NAMED = 5;

/**
 * A library may keep its own state in a global that it makes, as in `globalThis.registry ??= …`.
 * That is module state like any other, and goes with the modules.
 */
function isModuleState(
  { target, key, before }: Change,
  { files }: Loader,
  program: string,
): boolean {
  const name = typeof key === "string" ? key : key.description;
  if (target !== globalThis || before || !name || files.lastLoaded(program)?.code.includes(name))
    return false;
  const forms = [`.${name}=`, `.${name}??=`, `.${name}||=`, `Symbol.for(${JSON.stringify(name)})`];
  const quoted = [JSON.stringify(name), `\`${name}\``];
  return files.someLoaded(
    ({ code }) =>
      code.includes(name) &&
      (code.includes("globalThis[") ? [...forms, ...quoted] : forms).some((form) =>
        code.includes(form),
      ),
  );
}

function documentText(): unknown {
  return Object.getOwnPropertyDescriptor(globalThis, "document")?.value?.documentElement?.outerHTML;
}

/** Throws if this Node cannot be made to forget a module. */
export function withFreshModules(
  loader: Loader,
  isOwnHandle: (handle: object) => boolean,
): Sharing {
  const caches = new ModuleCaches();
  const moduleState = new Set<string | symbol>();
  let following: { tracker: Tracker; setUp: SetUp } | undefined;
  let program = "";
  let firstSize: number | undefined;
  let document: unknown;

  const load = (): Promise<unknown> | undefined =>
    loader.files.formatOf(program) === "module"
      ? caches.importProgram(program)
      : void runCommonjs(program);

  const leftBehind = ({ tracker, setUp }: NonNullable<typeof following>): string[] => {
    const traces = tracker.take();
    const own = traces.changes.filter(
      (change) =>
        (moduleState.has(change.key) && change.target === globalThis && !change.before) ||
        isModuleState(change, loader, program),
    );
    for (const { key } of own) moduleState.add(key);
    const left = describeTraces({
      ...traces,
      changes: traces.changes.filter((change) => !own.includes(change)),
    });
    if (left.length > 0) return left;
    if (!loader.active) return ["tsx"];
    const stuck = [tracker.undo({ ...traces, changes: own }), setUp.undo()].flatMap(describeTraces);
    // A document that outlives set-up is a package's.
    if (documentText() !== undefined && documentText() !== document)
      stuck.push("changes to the document");
    const { heapUsed, external } = process.memoryUsage();
    firstSize ??= heapUsed + external;
    return heapUsed + external - firstSize > MAX_GROWTH ? [...stuck, "a full heap"] : stuck;
  };

  return {
    run(file) {
      program = file;
      const tracker = following?.tracker ?? new Tracker(loader, isOwnHandle);
      following ??= { tracker, setUp: new SetUp(loader, tracker, caches) };
      if (!loader.settings.setUp?.length) return load();
      return following.setUp.run().then(() => {
        document = documentText();
        return load();
      });
    },
    isReusable() {
      const left = following ? [...new Set(leftBehind(following))] : [];
      if (left.length > 0) {
        const more = left.length > MAX_NAMED ? `, and ${left.length - MAX_NAMED} more` : "";
        if (loader.settings.verbose)
          tellUser(
            `the next file gets a new process, because this one left behind ${left.slice(0, MAX_NAMED).join(", ")}${more}`,
          );
        return false;
      }
      // A package that imports the project's modules would go on with their old instances.
      const toKeep = loader.isImportedByPackage
        ? new Set<string>()
        : following?.setUp.packagesToKeep;
      loader.reloadsPackages = toKeep !== undefined;
      caches.forget(toKeep);
      loader.files.forget(program);
      loader.maps.forget(program);
      return true;
    },
  };
}
