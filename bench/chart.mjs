// A bar chart of times, as SVG.
import { figure } from "./tables.mjs";

const [WIDTH, MARGIN, LABELS, VALUES, ROW] = [820, 20, 380, 60, 22];

// The chart paints its own background, so it can be read on a page of any colour.
const STYLE = `
  text { font: 13px system-ui, "Segoe UI", Helvetica, Arial, sans-serif; fill: #1f2328 }
  .heading { font-weight: 600 }
  .card { fill: #ffffff; stroke: #d1d9e0 }
  .ours { fill: #0969da }
  .peer { fill: #8c959f }
  @media (prefers-color-scheme: dark) {
    text { fill: #e6edf3 }
    .card { fill: #0d1117; stroke: #3d444d }
    .ours { fill: #4493f8 }
    .peer { fill: #6e7681 }
  }
`;

const escapeXml = (text) => text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const text = (x, y, content, more = "") =>
  `<text x="${x}" y="${y}"${more}>${escapeXml(content)}</text>`;

function caption(result) {
  if (result.failure) return "failed";
  return `${figure(result.warm)} s`;
}

/** Draws groups, each a `title` and the `results` of a comparison, on one scale. */
export function drawChart(groups) {
  const longest = Math.max(
    ...groups.flatMap(({ results }) => results.map((result) => result.warm ?? 0)),
  );
  const left = MARGIN + LABELS;
  const shapes = [];
  let y = MARGIN + 12;
  shapes.push(text(MARGIN, y, "Seconds for a whole run, with warm caches. Shorter is better."));
  for (const { title, results } of groups) {
    y += 1.5 * ROW;
    shapes.push(text(MARGIN, y, title, ' class="heading"'));
    const order = (result) => result.warm ?? Number.MAX_VALUE;
    for (const result of results.toSorted((a, b) => order(a) - order(b))) {
      y += ROW;
      const width = result.failure
        ? 0
        : Math.max(1, Math.round((result.warm / longest) * (WIDTH - left - VALUES)));
      shapes.push(
        text(left - 8, y, result.label, ' text-anchor="end"'),
        `<rect class="${result.ours ? "ours" : "peer"}" x="${left}" y="${y - 12}" width="${width}" height="15"/>`,
        text(left + width + 6, y, caption(result)),
      );
    }
  }
  const height = y + MARGIN;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${height}" viewBox="0 0 ${WIDTH} ${height}" role="img">
<title>The time that each test runner takes for the headline workloads</title>
<style>${STYLE}</style>
<rect class="card" x="0.5" y="0.5" width="${WIDTH - 1}" height="${height - 1}" rx="6"/>
${shapes.join("\n")}
</svg>
`;
}
