// Finds a shared process's reports among the output of its files.
import { type Report, reportMarker } from "../../protocol/job.ts";

const NOTHING = Buffer.alloc(0);

/** Gives a function that takes a stream's bytes, and nothing at its end. All but the reports is passed on. */
export function splitAtReports(
  token: string,
  pass: (bytes: Buffer) => void,
  found: (report: Report) => void,
): (bytes?: Buffer) => void {
  const marker = Buffer.from(reportMarker(token));
  let held: Buffer = NOTHING;
  return (bytes) => {
    let rest = bytes && held.length === 0 ? bytes : Buffer.concat([held, bytes ?? NOTHING]);
    let at = rest.indexOf(marker);
    for (; at !== -1 && rest.includes("\n", at); at = rest.indexOf(marker)) {
      const end = rest.indexOf("\n", at);
      pass(rest.subarray(0, at));
      found(JSON.parse(rest.toString("utf8", at + marker.length, end)));
      rest = rest.subarray(end + 1);
    }
    // Only a tail that starts like the marker can turn out to be one.
    if (at === -1) at = rest.indexOf(marker[0] ?? 0, Math.max(0, rest.length - marker.length));
    held = bytes && at !== -1 ? rest.subarray(at) : NOTHING;
    pass(rest.subarray(0, rest.length - held.length));
  };
}
