// Command lines as words. Nothing here is ever given to a shell.

/** Splits at spaces outside quotes. A backslash is literal, as Windows paths need. */
export function splitWords(text: string): string[] {
  const words: string[] = text.match(/(?:[^\s"']|"[^"]*"|'[^']*')+|["']/g) ?? [];
  if (words.includes('"') || words.includes("'"))
    throw new Error("it has a quote that is not closed");
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** The text that `splitWords` turns into these words. */
export function joinWords(words: string[]): string {
  const quoted = (word: string): string => `"${word.replaceAll('"', `"'"'"`)}"`;
  return words.map((word) => (/^[^\s"']+$/.test(word) ? word : quoted(word))).join(" ");
}

/** Splits at commas outside braces, so that `*.{a,b}` stays one pattern. */
export function splitList(text: string): string[] {
  return (text.match(/(?:[^,{]|\{[^}]*\}?)+/g) ?? []).map((item) => item.trim()).filter(Boolean);
}

function quoteForCmd(word: string): string {
  // To the program, backslashes before a quote are escapes.
  const quoted = (text: string): string => `"${text.replace(/(\\*)("|$)/g, "$1$1$2$2")}"`;
  if (!/%[^%]+[%:]/.test(word)) return quoted(word);
  // cmd.exe expands %NAME% even inside quotes, and a caret escapes only outside them.
  return word
    .split("%")
    .map((part) => part && quoted(part))
    .join("^%");
}

/** A word as the user would type it, for a command that is shown to be pasted. */
export function quoteWord(word: string, platform = process.platform): string {
  if (/^[\w./:=@+-]+$/.test(word)) return word;
  if (platform === "win32") return quoteForCmd(word);
  const quoted = word.replaceAll("'", "'\\''");
  if (!/\p{Cc}/u.test(word)) return `'${quoted}'`;
  const octal = (character: string): string =>
    [...Buffer.from(character)].map((byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
  return `$'${word.replace(/[\p{Cc}'\\]/gu, octal)}'`;
}

/** A path that no program can take for an option. */
export function notAnOption(file: string): string {
  return file.startsWith("-") ? `./${file}` : file;
}
