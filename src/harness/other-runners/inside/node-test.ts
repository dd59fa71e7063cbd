// The reporter that node:test loads: Node's own TAP, and beside it a record for each leaf test.
import { PassThrough, type Readable, Transform } from "node:stream";
import { sendStart, sendTap } from "./channel.ts";
import { type EventData, Leaves } from "./node-test-leaves.ts";
import { reportPicked } from "./node-test-selection.ts";

const FOLLOWED = ["dequeue", "start", "pass", "fail", "diagnostic", "plan"].map(
  (name) => `test:${name}`,
);

async function sendNodesTap(events: PassThrough): Promise<void> {
  const { tap } = process.getBuiltinModule("node:test/reporters");
  let testLine = "";
  for await (const text of tap(events as never)) {
    // A test's line waits for its YAML, so that nothing that is logged can come between.
    const waits = /^ *(not )?ok /.test(text);
    if (!waits) sendTap(testLine + text);
    testLine = waits ? text : "";
  }
}

/** node:test makes one of these when the first test is declared. */
export class Reporter extends Transform {
  readonly #events = new PassThrough({ objectMode: true });
  readonly #leaves = new Leaves();
  readonly #followed = new WeakSet<EventData>();

  constructor() {
    super({ writableObjectMode: true });
    sendStart("node:test");
    reportPicked();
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
    this.#leaves.follow(type, data);
  }

  override _transform(event: { type: string; data: EventData }, _: string, done: () => void): void {
    this.#follow(event.type, event.data);
    this.#events.write(event);
    done();
  }

  override _flush(done: () => void): void {
    this.#events.end();
    done();
  }
}
