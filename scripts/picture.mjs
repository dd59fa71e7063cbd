// Makes docs/report.svg, the README's picture, from a real run of the built command: the examples,
// which pass, and one test that does not. Run `npm run build` first.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const ROOT = path.join(import.meta.dirname, "..");
const EXAMPLES = ["http-client", "priority-queue", "strbuf"];
const FAILING = `import { check, TEST } from "tapcheck";

const slug = (title: string) => title.toLowerCase().replaceAll(" ", "-");

TEST("joins words", () => check(slug("Hello World") === "hello-world"));

TEST("is short", () => {
  const title = "A Long Title";
  check(slug(title).length <= 8);
});
`;

const FONT = { size: 14, width: 8.43, height: 20 };
const MARGIN = 18;
const BACKGROUND = "#161b22";
const PLAIN = "#e6edf3";
const DIM = "#9198a1";
/** By the terminal's code for each. */
const COLOURS = { 31: "#ff7b72", 32: "#56d364", 33: "#e3b341" };

/** The report, with its colour codes. */
function runCommand() {
  const project = fs.mkdtempSync(path.join(os.tmpdir(), "tapcheck-picture-"));
  const at = (name) => path.join(project, name);
  try {
    for (const name of EXAMPLES)
      fs.cpSync(path.join(ROOT, "examples", name), at("t"), { recursive: true });
    fs.writeFileSync(at("t/t-slug.ts"), FAILING);
    fs.writeFileSync(at("package.json"), '{ "type": "module" }');
    fs.mkdirSync(at("node_modules"));
    fs.symlinkSync(ROOT, at("node_modules/tapcheck"), "junction");
    const { NO_COLOR: _plain, GITHUB_ACTIONS: _github, ...variables } = process.env;
    const run = () =>
      spawnSync(process.execPath, [path.join(ROOT, "bin", "tapcheck.cjs"), "--reporter=pretty"], {
        cwd: project,
        env: { ...variables, FORCE_COLOR: "1" },
        encoding: "utf8",
      });
    // The first run fills the cache.
    run();
    const { stdout, stderr } = run();
    if (!/ passed, 1 failed/.test(stdout))
      throw new Error(`just one test must fail:\n${stdout}${stderr}`);
    return stdout;
  } finally {
    fs.rmSync(project, { recursive: true });
  }
}

/** A line as pieces of text, each with the style that the codes before it have set. */
function piecesOf(line) {
  const style = { colour: undefined, bold: false, dim: false };
  return line.split(/\x1b\[(\d+)m/).flatMap((part, index) => {
    if (index % 2 === 0) return part === "" ? [] : [{ text: part, ...style }];
    if (part === "1") style.bold = true;
    else if (part === "2") style.dim = true;
    else if (part === "22") style.bold = style.dim = false;
    else style.colour = COLOURS[part];
    return [];
  });
}

function span({ text, colour, bold, dim }) {
  // Not every viewer keeps ordinary spaces.
  const escaped = text
    .replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`)
    .replaceAll(" ", "\u00a0");
  return `<tspan fill="${colour ?? (dim ? DIM : PLAIN)}"${bold ? ' font-weight="bold"' : ""}>${escaped}</tspan>`;
}

function draw(text) {
  const lines = text.trimEnd().split("\n").map(piecesOf);
  const columns = Math.max(
    72,
    ...lines.map((line) => line.map((piece) => piece.text).join("").length),
  );
  const width = Math.ceil(columns * FONT.width) + 2 * MARGIN;
  const height = lines.length * FONT.height + 2 * MARGIN;
  const rows = lines.flatMap((line, row) => {
    const y = MARGIN + row * FONT.height + FONT.size;
    return line.length === 0
      ? []
      : [`<text x="${MARGIN}" y="${y}">${line.map(span).join("")}</text>`];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    "<title>tapcheck's report in a terminal: three files pass, and one check fails</title>",
    `<rect width="${width}" height="${height}" rx="8" fill="${BACKGROUND}"/>`,
    `<g font-family="Menlo, Consolas, DejaVu Sans Mono, monospace" font-size="${FONT.size}">`,
    ...rows,
    "</g>",
    "</svg>\n",
  ].join("\n");
}

const picture = draw(`\x1b[2m$\x1b[22m npx tapcheck\n${runCommand()}`);
fs.writeFileSync(path.join(ROOT, "docs", "report.svg"), picture);
