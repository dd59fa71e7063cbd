// The verdict on one file.

import type { FileEndEvent } from "../../protocol/events.ts";
import { headlinesIn } from "./failure-wording.ts";
import type { Stream } from "./reader.ts";

/** How a file's process ended. */
export interface Ending {
  status?: number | null;
  signal?: string | null;
  /** Why tapcheck ended it, or could not start it. */
  cause?: string;
  /** What to tell the user if the file has failed. */
  hint?: string;
}

function streamProblem({ sawOutput, loneReturns, error, plan, total }: Stream): string | undefined {
  if (!sawOutput) return "no output";
  if (loneReturns && plan?.count !== total)
    return "its lines end in CR alone; TAP needs LF or CRLF";
  if (error) return error;
  if (!plan) return total === 0 ? "no tests and no plan" : "no plan";
  return plan.count === total ? undefined : `planned ${plan.count} tests but ran ${total}`;
}

function problemOf(stream: Stream, { status, signal, cause }: Ending): string | undefined {
  if (stream.bail !== undefined) return `bailed out${stream.bail && `: ${stream.bail}`}`;
  const { lastTest } = stream;
  const progress = lastTest && `; last finished: test ${lastTest.number} "${lastTest.description}"`;
  if (cause) return cause + (progress ?? (cause.startsWith("cannot") ? "" : "; no test finished"));
  if (signal) return `killed by ${signal}${progress ?? ""}`;
  if (status && !stream.sawOutput) return `exited with status ${status} before any test`;
  // Failed tests account for a status of 1, and for their own number, which is what Perl gives.
  const explained =
    !status || (stream.counts.fail > 0 && (status === 1 || status === stream.counts.fail));
  const problems = [explained ? undefined : `exited with status ${status}`, streamProblem(stream)];
  return problems.filter(Boolean).join("; ") || undefined;
}

/** A stream that was cut short got as far as its last leaf, which its TAP may not show. */
function byLeaves(stream: Stream): Stream {
  const { leaves, plan, total } = stream;
  return leaves?.last && !plan ? { ...stream, lastTest: leaves.last, total: total || 1 } : stream;
}

/** Every report must show a failure, whether it follows the TAP lines or the leaves. */
function disagreement({ counts, leaves }: Stream): string | undefined {
  if (!leaves || counts.fail > 0 === leaves.counts.fail > 0) return undefined;
  return `${leaves.runner} reported a failure${counts.fail > 0 ? " of no single test" : " that its TAP lacks"}`;
}

/** Judges a stream together with the way that its process ended. */
export function judge(
  file: string,
  stream: Stream,
  ending: Ending,
  stderr: string[],
  duration: number,
): FileEndEvent {
  const { bail, notices, plan, leaves, loading } = stream;
  const { counts } = leaves ?? stream;
  const notes = leaves?.leftover(plan !== undefined) ?? stream.notes;
  const flatProblem = problemOf(stream, ending) ?? disagreement(stream);
  const problem = flatProblem && (problemOf(byLeaves(stream), ending) ?? flatProblem);
  const failed = problem !== undefined || counts.fail > 0;
  const skipped = !failed && stream.total === 0;
  const status = failed ? "fail" : skipped ? "skip" : "pass";
  return {
    type: "file-end",
    file,
    status,
    counts,
    problem,
    bail,
    reason: skipped ? plan?.reason : undefined,
    notes,
    stderr,
    notices,
    duration,
    hint: failed ? ending.hint : undefined,
    loading,
    exitStatus: ending.status,
    flat: leaves && { counts: stream.counts, notes: stream.notes, problem: flatProblem },
    headlines: failed ? (stream.headlines ?? headlinesIn([...notes, ...stderr])) : undefined,
  };
}
