import { tokenize } from "./tokens.ts";

/** Whether a program has braces that await something and then end in `test_done();`. */
export function endsAwaitingWithTestDone(source: string): boolean {
  const awaited: boolean[] = [];
  let recent: string[] = [];
  try {
    for (const { type, value } of tokenize(source, false)) {
      if (type === "IdentifierName" && value === "await") awaited.fill(true);
      if (type === "Punctuator" && value === "{") awaited.push(false);
      if (type === "Punctuator" && value === "}" && awaited.pop()) {
        if (/[;}] test_done \( \)( ;)?$/.test(recent.join(" "))) return true;
      }
      recent = [...recent.slice(-4), value];
    }
  } catch {
    // A source that cannot be read proves nothing.
  }
  return false;
}
