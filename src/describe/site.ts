// Where in the user's code something was declared. Tests start long after that call has returned.
const { runInThisContext } = process.getBuiltinModule("node:vm");

/** The frames of a call, innermost first. */
export type Site = NodeJS.CallSite[];

/** The frames below the running call of `callee`. */
export function siteOf(callee: (...args: never[]) => unknown): Site {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: Site } = {};
  Object.assign(Error, { prepareStackTrace: (_: Error, site: Site) => site, stackTraceLimit: 32 });
  Error.captureStackTrace(holder, callee);
  const { stack } = holder;
  Object.assign(Error, { prepareStackTrace, stackTraceLimit });
  return Array.isArray(stack) ? stack.filter((frame) => frame.getFileName()) : [];
}

/** Calls `api` from a function that has the site's file and line, so that tapcheck reports those. */
export function callFrom<Args extends unknown[], Returned>(
  [frame]: Site,
  api: (...args: Args) => Returned,
  ...args: Args
): Returned {
  if (!frame) return api(...args);
  const code = "(function tapcheckCallsFrom(api, args) { return api(...args); })";
  return runInThisContext(code, {
    filename: String(frame.getFileName()),
    lineOffset: Number(frame.getLineNumber()) - 1,
    columnOffset: Number(frame.getColumnNumber()) - 1 - code.indexOf("api("),
  })(api, args);
}
