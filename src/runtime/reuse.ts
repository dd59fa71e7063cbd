// Lets one process run one test file after another.
import { currentFile, startFile } from "../core/records.ts";
import { type FileSupply, reportMarker } from "../protocol/job.ts";
import { UNSETTLED_AWAIT } from "../protocol/loader.ts";
import { readSettings } from "../protocol/settings.ts";
import { writeFully } from "../system/write.ts";
import { prerequisites } from "./fixtures/prerequisites.ts";
import { conclude } from "./guards/exits.ts";
import { emptyFlow, flow } from "./guards/hangs.ts";
import { ignoreSignals } from "./guards/signals.ts";
import { crash } from "./guards/stray-errors.ts";
import { hookProcess, host, standAside } from "./process.ts";
import { real } from "./real.ts";
import { scopes } from "./scope.ts";

const { stringify } = JSON;

/** A file that ends before it has imported tapcheck ends in Node's way, as in a process of its own. */
function standAsideIfEarly(): boolean {
  const isEarly = !currentFile().importedTapcheck && currentFile().declared === 0;
  if (isEarly) standAside();
  return isEarly;
}

function failToLoad(error: unknown): void {
  if (!standAsideIfEarly()) crash(error);
  process.removeAllListeners("unhandledRejection");
  throw error;
}

/**
 * Runs each file until the event loop is dry, which is when a process of its own would have ended.
 * A file that cannot end so, because it exits, crashes or leaks, takes the process with it.
 */
export function runFilesInTurn(token: string, supply: FileSupply): void {
  let loading: Promise<unknown> | undefined;
  /** The loop can run dry more than once, and what a file left behind is told only the first time. */
  let spoiled = false;
  const startNext = (): void => {
    const load = supply.next();
    if (!load) {
      standAside();
      real.exit(0);
      return;
    }
    process.exitCode = undefined;
    real.clearTimeout(currentFile().leakTimer);
    Object.assign(flow, emptyFlow());
    scopes.enterWith(undefined);
    if (supply.freshModules) prerequisites.clear();
    startFile(readSettings(), host);
    loading = load()?.then(() => {
      loading = undefined;
      flow.evaluated = true;
    }, failToLoad);
    flow.evaluated = !loading;
  };
  for (const event of ["uncaughtExceptionMonitor", "exit"]) process.on(event, standAsideIfEarly);
  hookProcess(() => {
    if (loading) process.exitCode ??= UNSETTLED_AWAIT;
    ignoreSignals();
    if (loading || spoiled) return false;
    const report = supply.endFile();
    spoiled = report.left !== undefined;
    if (!spoiled) report.status = conclude(true);
    const line = `${reportMarker(token)}${stringify(report)}\n`;
    for (const stream of spoiled ? [2] : [1, 2]) writeFully(real.writeSync, stream, line);
    if (!spoiled) real.setImmediate(startNext);
    return !spoiled;
  });
  startNext();
}
