// Lists of paths in notices.

const SHOWN = 3;

/** The first few names, and a count of the rest. */
export function someOf(names: string[]): string {
  const shown = names.slice(0, SHOWN).join(", ");
  return names.length > SHOWN ? `${shown} and ${names.length - SHOWN} more` : shown;
}
