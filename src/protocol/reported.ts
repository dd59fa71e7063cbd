// Errors that have been reported as failed checks, and are still thrown on.

/** The test that was charged with an error, and whether the error has since reached the runtime. */
interface Report {
  test: object | undefined;
  arrived?: boolean;
}

const reports = new WeakMap<object, Report>();

/** Notes that a test, or else the file, has been charged with an error. */
export function markReported(error: object, test: object | undefined): void {
  reports.set(error, { test });
}

/** What `markReported` has noted of a thrown value. */
export function reportOf(error: unknown): Report | undefined {
  return reports.get(Object(error));
}

/** For the runtime, when a thrown value reaches it: whether this test has failed for it already. */
export function wasReported(error: unknown, test: object | undefined): boolean {
  const report = reportOf(error);
  if (!report || report.test !== test) return false;
  report.arrived = true;
  return true;
}
