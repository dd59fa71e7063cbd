// Coverage in a form that two tools can be compared in.

/** Pairs of a line and a count, as `LINE ran` or `LINE missed`. */
export function sorted({ lines, functions, branches }) {
  const list = (pairs) =>
    pairs
      .toSorted((a, b) => a[0] - b[0] || Math.sign(a[1]) - Math.sign(b[1]))
      .map(([line, count]) => `${line} ${count > 0 ? "ran" : "missed"}`);
  return { lines: list(lines), functions: list(functions), branches: list(branches) };
}

/** For each file of an lcov report, every line, function and branch. */
export function lcovVerdict(lcov) {
  const records = lcov.split("end_of_record").slice(0, -1);
  return Object.fromEntries(
    records.map((record) => {
      const fields = (key) =>
        Array.from(record.matchAll(new RegExp(`^${key}:(.*)`, "gm")), ([, text]) =>
          text.split(","),
        );
      const calls = fields("FNDA");
      const verdict = sorted({
        lines: fields("DA"),
        functions: fields("FN").map(([line], index) => [line, calls[index][0]]),
        branches: fields("BRDA").map(([line, , , count]) => [line, count]),
      });
      return [fields("SF")[0].join().replaceAll("\\", "/"), verdict];
    }),
  );
}
