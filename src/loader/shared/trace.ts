// What code can leave behind in a process.

/** One way in which the process is not in its normal state. */
export interface Trace {
  /** For people, such as "a change to Math.random". */
  name: string;
  /** What has changed. It is the same at each look, for as long as the trace is there. */
  subject: unknown;
  /** What the subject has changed to. */
  now?: unknown;
  /** Makes this the normal state, so that later looks do not find it. */
  accept(): void;
  /** Puts the earlier state back, and says whether it could. Missing if nothing can. */
  undo?: () => boolean;
  /** Makes the change again after `undo`. */
  redo?: () => unknown;
  /** Set if code that did not leave this trace cannot tell that it is there. */
  isInvisible?: boolean;
  /** Set if undoing it is safe, whoever made it. */
  isDisposable?: boolean;
  /** Set if the subject is a global. */
  global?: { key: string | symbol; isNew: boolean };
}

/** Finds the traces of one kind. It changes nothing. */
export type Look = () => Trace[];
