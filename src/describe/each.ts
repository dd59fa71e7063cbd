// `.each`: a test or a suite for each row.
import type { Step } from "./steps.ts";

const { format, inspect } = process.getBuiltinModule("node:util");

/** The arguments for each row, from an array or from a template with headings. */
function rowsOf(table: readonly unknown[], cells: unknown[]): unknown[][] {
  if (!Array.isArray(table)) throw new TypeError(".each needs an array or a table");
  if (!("raw" in table)) return table.every(Array.isArray) ? table : table.map((row) => [row]);
  const headings = String(table[0]).split("|");
  if (cells.length % headings.length !== 0) throw new TypeError("a row of .each lacks a cell");
  return Array.from({ length: cells.length / headings.length }, (_, row) => [
    Object.fromEntries(headings.map((key, at) => [key.trim(), cells[row * headings.length + at]])),
  ]);
}

/** Fills in `%s` and its kin, `%#` and `%$` for the row's number from 0 and 1, and `$key.key`. */
function nameRow(name: string, row: unknown[], index: number): string {
  const show = (value: unknown): string => inspect(value, { breakLength: Infinity, compact: true });
  const unused = [...row];
  return name.replace(/%[sdifjoOp#$%]|\$(#|\w+(?:\.\w+)*)/g, (mark, path?: string) => {
    if (mark === "%%") return "%";
    if (mark === "%$") return String(index + 1);
    if (mark.endsWith("#")) return String(index);
    if (!path) {
      if (unused.length === 0) return mark;
      return /[oOp]/.test(mark) ? show(unused.shift()) : format(mark, unused.shift());
    }
    const keys = path.split(".");
    const holder = [Object(row[0]), row].find((one) => String(keys[0]) in one);
    if (!holder) return mark;
    const value = keys.reduce((inner, key) => inner?.[key], holder);
    return typeof value === "string" ? value : show(value);
  });
}

/** The step once for each row. A body with more parameters than any row has cells takes `done`. */
export function expand({ body, ...step }: Step, table: unknown[], cells: unknown[]): Step[] {
  const rows = rowsOf(table, cells);
  if (rows.length === 0) throw new TypeError(".each has no rows");
  const length = Number(rows.every((row) => row.length < (body?.length ?? 0)));
  return rows.map((row, index) => {
    function withRow(this: unknown, done: unknown): unknown {
      return body && Reflect.apply(body, this, length ? [...row, done] : row);
    }
    Object.defineProperty(withRow, "length", { value: length });
    return { ...step, name: nameRow(step.name, row, index), body: body && withRow };
  });
}
