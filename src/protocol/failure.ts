// A failure as data. Checks, thrown errors, wrapped libraries, node:test and tape all fill this
// record, and every format is written from it.

/** One labelled value, already printed. Its text may have several lines. */
export interface Detail {
  /** `left`, `path`, `note`, `diff` and so on, or empty for plain lines. It may be repeated. */
  label: string;
  text: string;
}

/** What went wrong. */
export interface Failure {
  /** The headline as it is printed, which may end in ` at PLACE`. */
  message: string;
  /** `path:line`. */
  place?: string;
  /** `==`, `<`, `check_match`, `deepStrictEqual`, `toEqual` and so on. */
  operator?: string;
  /** The two sides, the other values and the diff, in the order in which they are printed. */
  details?: Detail[];
  /** What the user might do about it. */
  hints?: string[];
  /** The `path:line` of each caller of `place`, innermost first. */
  stack?: string[];
}

/** A failure with its details sorted by what they are, for the formats that have a key for each. */
export interface FailureFields {
  /** Without the place. */
  message: string;
  place?: string;
  operator?: string;
  actual?: string;
  expected?: string;
  /** Its first line names the sides. */
  diff?: string;
  /** All other details, and the hints. */
  values: Detail[];
  /** The place and its callers. */
  stack: string[];
}

/** The field that takes the first detail with each of these labels. */
const FIELDS = new Map<string, "actual" | "expected" | "diff">([
  ["left", "actual"],
  ["actual", "actual"],
  ["right", "expected"],
  ["expected", "expected"],
  ["diff", "diff"],
]);

/** A labelled value. */
export function detail(label: string, text: string): Detail {
  return { label, text };
}

function detailsOf({ details = [], hints = [] }: Failure): Detail[] {
  return [...details, ...hints.map((hint) => detail("hint", hint))];
}

/** The lines that the runtime prints for a failure, with the labels aligned on their colons. */
export function failureText(failure: Failure): string {
  const details = detailsOf(failure);
  const callers = (failure.stack ?? []).map((caller) => detail("from", caller));
  // The callers follow a place that has a line of its own, or else come last.
  details.splice(details[0]?.label === "at" ? 1 : details.length, 0, ...callers);
  return [failure.message, ...details.map(detailText)].join("\n");
}

/** A detail as the runtime prints it. */
export function detailText({ label, text }: Detail): string {
  return label ? `${label.padStart(7)}: ${text}` : text;
}

/** Sorts a failure's details into the two sides, the diff and the rest. */
export function failureFields(failure: Failure): FailureFields {
  const { message, place, operator, stack = [] } = failure;
  const ending = ` at ${place}`;
  const fields: FailureFields = {
    message: message.endsWith(ending) ? message.slice(0, -ending.length) : message,
    place,
    operator,
    values: [],
    stack: place ? [place, ...stack] : stack,
  };
  for (const { label, text } of detailsOf(failure)) {
    const field = FIELDS.get(label);
    if (field && fields[field] === undefined) fields[field] = text;
    else if (label !== "at" || text !== place) fields.values.push({ label, text });
  }
  return fields;
}

/** Reads a failure's JSON. A stream may be cut short or damaged, so nothing is trusted. */
export function decodeFailure(text: string): Failure | undefined {
  const isText = (value: unknown): boolean => typeof value === "string";
  try {
    const failure: Failure = JSON.parse(text);
    const { message, place = "", operator = "", stack = [] } = failure;
    const texts = detailsOf(failure).flatMap(({ label, text }) => [label, text]);
    const lists = [[message, place, operator], texts, stack];
    return lists.every((list) => list.every(isText)) ? failure : undefined;
  } catch {
    return undefined;
  }
}
