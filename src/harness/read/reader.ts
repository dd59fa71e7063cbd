// Reads one TAP stream, line by line, into test events and what is needed to judge it.

import { type Counts, type Headline, noCounts, type TestEvent } from "../../protocol/events.ts";
import { parseRecord } from "../../protocol/records.ts";
import * as tap from "../../protocol/tap-reading.ts";
import { isRecording } from "../../system/file-types.ts";
import { withoutColour } from "../../system/text.ts";
import { explainByWording } from "./failure-wording.ts";
import { boundingNotes, Notes } from "./kept-output.ts";
import { LeafReader } from "./leaves.ts";
import { MAX_LINE } from "./lines.ts";
import { RecordReader } from "./records.ts";
import { followSubtests, INDENT } from "./subtests.ts";

/** The most notices that are kept of one stream. */
export const MAX_NOTICES = 50;

/** All that a stream said, apart from its tests. */
export interface Stream {
  counts: Counts;
  total: number;
  sawOutput?: boolean;
  /** Some TAP follows a CR that no LF follows, and so is not on a line of its own. */
  loneReturns?: boolean;
  plan?: tap.Plan & { late: boolean };
  bail?: string;
  /** The first way in which the stream breaks the rules. */
  error?: string;
  /** The last test that finished. */
  lastTest?: { number: number; description: string };
  /** Whether the selector picked a test. */
  picked?: boolean;
  shard?: string;
  notes: string[];
  /** The failures among those notes. */
  headlines?: Headline[];
  notices: string[];
  /** The milliseconds spent importing the project's modules. */
  loading?: number;
  /** Of a node:test or tape file. */
  leaves?: LeafReader;
}

/** Takes the lines of one stream, and calls back with each test once it is complete. */
export class TapReader {
  readonly #file: string;
  readonly #onTest: (test: TestEvent) => void;
  readonly #stream: Stream = { counts: noCounts(), total: 0, notes: [], notices: [] };
  readonly #notes = new Notes();
  readonly #subtests = followSubtests((error) => this.#fault(error));
  readonly #records = new RecordReader();
  /** The last test, until a line shows that no more of its details follow. */
  #held: TestEvent | undefined;
  readonly #details = new Notes();
  #heldHasYaml = false;
  #version = 12;
  #strict = false;
  /** The indentation of the open YAML block. */
  #yaml: string | undefined;
  /** Whether a YAML block may start here. */
  #afterTest = false;
  /** The last line, if it held nothing but the word "not". */
  #loneNot: string | undefined;

  constructor(file: string, onTest: (test: TestEvent) => void) {
    this.#file = file;
    this.#onTest = boundingNotes(onTest);
  }

  line(raw: string, cut: boolean): void {
    if (this.#stream.bail !== undefined) return;
    let line = withoutColour(raw);
    this.#stream.sawOutput ||= line !== "" && !line.startsWith("#@ loaded ");
    if (this.#yaml !== undefined && (line === "" || this.#yamlLine(line))) return;
    if (this.#loneNot !== undefined) line = this.#afterLoneNot(this.#loneNot, line);
    else if (line.includes("not") && line.trim() === "not") this.#loneNot = line;
    if (line.trim() === "") {
      if (this.#version < 14) this.#notTap();
      return;
    }
    this.#stream.loneReturns ||= /\r(not ok|ok|1\.\.\d)\b/.test(line);
    const afterTest = this.#afterTest;
    this.#afterTest &&= this.#version >= 13 && line.trimStart()[0] === "#";
    if (line[0] === "#") this.#comment(line);
    else if (line[0] === " " || line[0] === "\t") this.#indented(line, afterTest);
    else this.#topLevel(line, cut);
  }

  end(): Stream {
    if (this.#yaml !== undefined) this.#fault("a YAML block is not closed");
    this.#release();
    this.#subtests.close();
    this.#stream.notes = this.#notes.take();
    this.#stream.headlines = this.#records.headlines;
    return this.#stream;
  }

  #fault(error: string): void {
    this.#stream.error ??= error;
  }

  #notTap(): void {
    if (this.#strict) this.#fault("a line that is not TAP, under pragma +strict");
  }

  /** prove joins a lone "not" to the next line, which so becomes a failure, or is lost. */
  #afterLoneNot(not: string, line: string): string {
    this.#loneNot = undefined;
    if (tap.parseTestLine(not + line)) return not + line;
    if (/^((not )?ok\b|1\.\.\d|TAP\s+version\s)/i.test(line))
      this.#fault('a line that holds only "not" comes before a line of TAP');
    return line;
  }

  /** Sends on the test that is held, if one is. */
  #release(): void {
    const test = this.#held;
    if (!test) return;
    const details = this.#details.take();
    if (details.length > 0) test.notes.push(...details);
    if (test.status === "fail" && !test.headlines && test.only !== "flat") {
      const yaml = this.#heldHasYaml ? details.findIndex((line) => line.trim() === "---") : -1;
      explainByWording(test, yaml === -1 ? [] : details.slice(yaml));
    }
    this.#held = undefined;
    this.#heldHasYaml = false;
    this.#onTest(test);
  }

  #comment(line: string): void {
    const record = parseRecord(line);
    if (record) return void this.#record(record.kind, record.text);
    const stream = this.#stream;
    const subtest = tap.parseSubtestName(line, this.#version);
    if (subtest !== undefined) this.#subtests.announce(subtest);
    const text = line.slice(line[1] === " " ? 2 : 1);
    this.#records.comment(text);
    const shard = stream.total === 0 && isRecording(this.#file) && tap.parseShardHeader(line);
    // Some producers explain a failure after its line.
    const isBare = this.#held?.status === "fail" && this.#held.notes.length === 0;
    if (shard) stream.shard = shard;
    else if (isBare && !this.#heldHasYaml && !stream.plan?.late) this.#details.add(text);
    else this.#notes.add(text);
  }

  #record(kind: string, text: string): void {
    const stream = this.#stream;
    // The runtime explains a failure before its line, so the last test has had all of its notes.
    this.#release();
    if (kind === "picked") stream.picked = true;
    else if (kind === "loaded") stream.loading = (stream.loading ?? 0) + (Number(text) || 0);
    else if (kind === "notice") {
      if (stream.notices.length < MAX_NOTICES) stream.notices.push(text);
    } else if (kind === "leaves") stream.leaves ??= new LeafReader(text);
    else if (stream.leaves || kind === "output") {
      if (kind === "output" && text !== "") this.#notes.add(text);
      const leaf = stream.leaves?.record(kind, text, this.#file);
      if (leaf) this.#onTest(leaf);
    } else this.#records.record(kind, text);
  }

  /** Returns false if the line shows that the block has ended without its "...". */
  #yamlLine(line: string): boolean {
    const inside = line.trim() === "" || line.startsWith(this.#yaml ?? "");
    // Before TAP 13 there is no YAML, and prove sees a bail-out at any indentation.
    const bails = this.#version < 13 && tap.parseBail(line) !== undefined;
    if (bails || !inside) {
      if (this.#version >= 13) this.#fault("a YAML block is not closed");
      this.#yaml = undefined;
      return false;
    }
    this.#heldHasYaml = this.#held !== undefined;
    (this.#held ? this.#details : this.#notes).add(line);
    if (line.trimEnd() === `${this.#yaml}...`) this.#yaml = undefined;
    return true;
  }

  #indented(line: string, afterTest: boolean): void {
    const text = line.trimStart();
    const indent = line.length - text.length;
    if (afterTest && text.trimEnd() === "---") {
      this.#yaml = line.slice(0, indent);
      this.#yamlLine(line);
      return;
    }
    const isComment = text[0] === "#";
    if (!isComment) this.#release();
    this.#stream.bail = tap.parseBail(line, this.#version);
    if (this.#stream.bail !== undefined) return;
    this.#notes.add(line);
    const depth = Math.ceil(indent / INDENT);
    const nested = this.#version < 14 || line.startsWith(" ".repeat(depth * INDENT));
    const test = nested ? tap.parseTestLine(text, this.#version) : undefined;
    this.#afterTest ||= test !== undefined;
    const known = isComment || test || (nested && /^(1\.\.\d|pragma |TAP version )/.test(text));
    if (this.#version < 14 || !known) this.#notTap();
    if (test) this.#subtests.add(depth, test);
  }

  #topLevel(line: string, cut: boolean): void {
    this.#release();
    const test = tap.parseTestLine(line, this.#version);
    if (test) {
      if (cut) this.#fault(`a test line is longer than ${MAX_LINE} characters`);
      this.#test(test);
      return;
    }
    const stream = this.#stream;
    const plan = tap.parsePlan(line, this.#version);
    const version = /^TAP\s+version\s+(\d+)\s*$/i.exec(line)?.[1];
    const pragma = this.#version >= 13 ? tap.parsePragma(line) : undefined;
    stream.bail = tap.parseBail(line, this.#version);
    if (plan) {
      if (stream.plan) this.#fault("more than one plan");
      stream.plan ??= { ...plan, late: stream.total > 0 };
    } else if (version !== undefined) {
      if (stream.total > 0 || stream.plan || this.#version > 12)
        this.#fault("a TAP version line that is not first");
      if (version !== "13" && version !== "14") this.#fault(`unknown TAP version ${version}`);
      this.#version = Math.max(13, Number(version));
    } else if (pragma) {
      for (const word of pragma) if (word.slice(1) === "strict") this.#strict = word[0] === "+";
    } else if (stream.bail === undefined) {
      this.#notTap();
      this.#notes.add(line);
    }
  }

  #test(line: tap.TestLine): void {
    const stream = this.#stream;
    const number = ++stream.total;
    if (line.number !== undefined && line.number !== number)
      this.#fault(`test ${number} is numbered ${line.number}`);
    if (stream.plan && (stream.plan.late || stream.plan.count === 0))
      this.#fault("a test after the plan");
    const failedBelow = this.#subtests.close(line);
    const status = tap.statusOf(line, failedBelow.length > 0);
    const notes = this.#notes.take();
    if (status === "fail") notes.push(...failedBelow.map((name) => `failed subtest: ${name}`));
    if (status === "pass" && line.directive === "todo")
      notes.push("this test is marked TODO, but passed");
    stream.counts[status]++;
    const { kind } = this.#records;
    const { description } = line;
    if (kind === "finished") stream.lastTest = { number, description };
    const reason = status === "skip" || status === "todo" ? line.reason : "";
    const file = this.#file;
    const test: TestEvent = { type: "test", file, number, status, description, reason, notes };
    if (this.#records.apply(test)) test.selectable = kind !== "faults" && !isRecording(file);
    if (stream.shard) test.origin = /^(.+?\.\w+)(?:: |$)/.exec(description)?.[1];
    if (stream.leaves) test.only = "flat";
    this.#held = test;
    this.#afterTest = true;
    // Before TAP 13, only a failure that is still unexplained has anything to wait for.
    if (this.#version < 13 && (status !== "fail" || notes.length > 0)) this.#release();
  }
}
