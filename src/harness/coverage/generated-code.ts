// Takes the compiler's own helpers out of V8's coverage, where they would count as the user's code.
import fs from "node:fs";
import { SourceMap, type SourceMapPayload } from "node:module";
import path from "node:path";
import { isTypeScript } from "../../system/file-types.ts";

interface Range {
  startOffset: number;
  endOffset: number;
}

interface ProcessCoverage {
  result: { url: string; functions: { ranges: Range[] }[] }[];
  "source-map-cache"?: Record<string, { data?: SourceMapPayload; lineLengths?: number[] }>;
}

/** Gives a test of whether any of the user's source lies in a range of the compiled code. */
function mappedRanges(payload: SourceMapPayload, lineLengths: number[]): (range: Range) => boolean {
  const map = new SourceMap(payload);
  const starts = [0];
  for (const length of lineLengths) starts.push((starts.at(-1) ?? 0) + length + 1);
  return ({ startOffset, endOffset }) => {
    const line = starts.findLastIndex((start) => start < endOffset);
    const entry = map.findEntry(line, endOffset - 1 - (starts[line] ?? 0));
    return (
      "generatedLine" in entry &&
      (starts[entry.generatedLine] ?? 0) + entry.generatedColumn >= startOffset
    );
  };
}

/** Rewrites the coverage files in a directory. One that a killed process cut short is removed. */
export function dropGeneratedCode(directory: string): void {
  for (const name of fs.readdirSync(directory)) {
    const file = path.join(directory, name);
    let coverage: ProcessCoverage;
    try {
      coverage = JSON.parse(fs.readFileSync(file, "utf8"));
    } catch {
      fs.rmSync(file);
      continue;
    }
    coverage.result = coverage.result.filter(({ url }) => !url.startsWith("node:"));
    for (const script of coverage.result) {
      const { data, lineLengths } = coverage["source-map-cache"]?.[script.url] ?? {};
      if (!data || !lineLengths || !isTypeScript(script.url)) continue;
      const isMapped = mappedRanges(data, lineLengths);
      // A function's first range is all of it.
      script.functions = script.functions.filter(({ ranges }) => ranges[0] && isMapped(ranges[0]));
      for (const counted of script.functions) counted.ranges = counted.ranges.filter(isMapped);
    }
    fs.writeFileSync(file, JSON.stringify(coverage));
  }
}
