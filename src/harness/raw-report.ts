export { runRaw as rawReport } from "./run/pass-through.ts";
