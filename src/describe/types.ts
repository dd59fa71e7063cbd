// biome-ignore lint/suspicious/noExplicitAny: nothing tells the type of what tests store or tabulate
type Loose = Record<string, any>;

/** Ends a test or hook that takes it. An error fails it. */
export type Done = (error?: unknown) => void;
/** The `this` of suites, hooks and tests, as in mocha. Inner suites inherit what is stored on it. */
export type Context = Loose & { timeout(milliseconds: number): void; skip(): never };
/** The body of a test or a hook. */
export type Body = (this: Context, done: Done) => unknown;
/** What may follow `it.` and `describe.`. The last two change nothing. */
export const MARKS = ["skip", "only", "todo", "fails", "concurrent", "sequential"] as const;
/** May stand before or after a body. A number stands for `{ timeout }`. */
export type Options = { [Mark in (typeof MARKS)[number]]?: boolean } & { timeout?: number };

type Declare<Code, Returned = void> = (
  name: string | { name: string },
  ...rest: [body?: Code, options?: number | Options] | [options: Options, body: Code]
) => Returned;

/** `it` or `describe`, whose body is a `Code`. */
export type Declarer<Code> = Declare<Code, Pick<Context, "timeout">> & {
  [Mark in (typeof MARKS)[number]]: Declarer<Code>;
} & {
  skipIf(condition: unknown): Declarer<Code>;
  runIf(condition: unknown): Declarer<Code>;
  each(table: TemplateStringsArray, ...cells: unknown[]): Declare<(row: Loose) => unknown>;
  each<Row extends readonly unknown[] | []>(rows: readonly Row[]): Declare<(...row: Row) => void>;
  each<Row>(rows: readonly Row[]): Declare<(row: Row, done: Done) => unknown>;
};
