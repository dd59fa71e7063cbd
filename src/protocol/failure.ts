// A failure, as data. Every format is written from this record.

/** What went wrong, and where. */
export interface Failure {
  /** The first line, whole. */
  message: string;
  /** The `path:line` that it points at. */
  place?: string;
  /** What to print under the message. */
  lines?: string[];
  /** What the user might do about it. */
  hints?: string[];
}

/** A failure in git's format, less the `# ` before each line. */
export function failureText({ message, lines = [], hints = [] }: Failure): string {
  return [message, ...lines, ...hints.map((hint) => `   hint: ${hint}`)].join("\n");
}
