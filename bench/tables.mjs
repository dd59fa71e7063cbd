// Markdown tables, with one figure a cell.

/** Prints a table under a heading, and any notes below it. */
export function printTable(title, head, rows, notes = []) {
  const line = (cells) => `| ${cells.join(" | ")} |`;
  const table = [head, head.map(() => "---"), ...rows].map(line).join("\n");
  console.log([`\n### ${title}`, table, ...notes].join("\n\n"));
}

/** Three significant digits; a dash for what was not measured. */
export function figure(value) {
  if (!Number.isFinite(value)) return "-";
  return value >= 100 ? Math.round(value).toLocaleString("en") : value.toPrecision(3);
}

/** Two decimals; a dash for what was not measured. */
export function ratio(value) {
  return Number.isFinite(value) ? value.toFixed(2) : "-";
}

/** A count of things: "1 file", "1,000 files". */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}
