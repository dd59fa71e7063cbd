// The reporter that node:test loads: Node's own TAP, and beside it a record for each leaf test.
import { PassThrough, type Readable, Transform } from "node:stream";
import { watchNodeTest } from "../../../system/internals/node-test.ts";
import { NODE_MAJOR } from "../../../system/node.ts";
import { records, send } from "./channel.ts";
import { type EventData, Leaves } from "./node-test-leaves.ts";
import { skipUnselected } from "./node-test-selection.ts";

const KINDS = ["dequeue", "start", "pass", "fail", "diagnostic", "plan"];
const FOLLOWED = KINDS.map((kind) => `test:${kind}`);

let picked = false;
let isWatched = (): boolean => true;

/** To be called before the test file is loaded. */
export function prepareNodeTest(): void {
  isWatched = watchNodeTest(skipUnselected(() => (picked = true)));
}

async function sendNodesTap(events: PassThrough): Promise<void> {
  const { tap } = process.getBuiltinModule("node:test/reporters");
  let testLine = "";
  for await (const text of tap(events as never)) {
    // A test's line waits for its YAML, so that nothing that is logged can come between.
    const waits = /^ *(not )?ok /.test(text);
    if (!waits) send(testLine + text);
    testLine = waits ? text : "";
  }
}

/** Since Node 22, a top-level test that skips itself and then throws fails nothing. */
function countedAs(type: string, { nesting, skip }: EventData): string {
  const excused = nesting === 0 && skip !== undefined && NODE_MAJOR >= 22;
  return type === "test:fail" && excused ? "test:pass" : type;
}

/** node:test makes one of these when the first test is declared. */
export class Reporter extends Transform {
  readonly #events = new PassThrough({ objectMode: true });
  readonly #leaves = new Leaves();
  readonly #followed = new WeakSet<EventData>();
  #results = 0;

  constructor() {
    super({ writableObjectMode: true });
    if (!isWatched()) throw new Error(`tapcheck does not know the node:test of ${process.version}`);
    // From the first line that is sent, the command knows that node:test has started.
    send("TAP version 13");
    sendNodesTap(this.#events);
    // The stream of events lags behind the tests. Its source also emits each one as it happens,
    // which keeps a test's result next to what it logged, and ahead of a later crash.
    this.on("pipe", (source: Readable) => {
      for (const type of FOLLOWED) source.on(type, (data) => this.#follow(type, data));
    });
  }

  #follow(type: string, data: EventData): void {
    if (!FOLLOWED.includes(type) || this.#followed.has(data)) return;
    this.#followed.add(data);
    if (picked) send(records("picked", ""));
    picked = false;
    this.#leaves.follow(countedAs(type, data), data);
  }

  override _transform(event: { type: string; data: EventData }, _: string, done: () => void): void {
    const { type, data } = event;
    this.#follow(type, data);
    // A root hook's failure gets a line that Node leaves out of its count, so we count afresh.
    if (data?.nesting === 0 && (type === "test:pass" || type === "test:fail")) this.#results++;
    const numbers = data?.nesting === 0 && { testNumber: this.#results, count: this.#results };
    this.#events.write({ type: countedAs(type, data ?? {}), data: { ...data, ...numbers } });
    done();
  }

  override _flush(done: () => void): void {
    this.#events.end();
    done();
  }
}
