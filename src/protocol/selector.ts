/** Says whether a test is to run. */
export type Selector = (number: number, description: string) => boolean;

/** Matches `*` and `?` anywhere in a text, piece by piece, so that no pattern can backtrack. */
function matchText(pattern: string): Selector {
  const pieces = pattern
    .split("*")
    .map((piece) => piece.replace(/[\\^$.+()[\]{}|]/g, "\\$&").replaceAll("?", "."))
    .map((source) => new RegExp(source, "gsu"));
  return (_, description) => {
    let from = 0;
    return pieces.every((piece) => {
      piece.lastIndex = from;
      const found = piece.test(description);
      from = piece.lastIndex;
      return found;
    });
  };
}

function parseItem(item: string): Selector {
  if (item === "") throw new Error("it has an empty item");
  const range = /^(\d*)(-?)(\d*)$/.exec(item);
  if (!range) return matchText(item);
  const first = Number(range[1] || 1);
  const last = range[2] ? Number(range[3] || Infinity) : first;
  if (item === "-") throw new Error('"-" is a range without a number');
  if (first < 1) throw new Error("tests are numbered from 1");
  if (last < first) throw new Error(`the range ${item} runs backwards`);
  return (number) => number >= first && number <= last;
}

/** Parses a selector such as `1-5,!slow*`. Throws an error that says what is malformed. */
export function parseSelector(text: string): Selector {
  const items = text.split(",").map((spaced) => {
    const item = spaced.trim();
    const negated = item.startsWith("!");
    return { negated, matches: parseItem(negated ? item.slice(1).trim() : item) };
  });
  return (number, description) => {
    const decisive = items.findLast((item) => item.matches(number, description));
    return decisive ? !decisive.negated : items[0]?.negated === true;
  };
}
