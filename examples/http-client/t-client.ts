import { once } from "node:events";
import { readdir } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import {
  check_eq,
  check_int,
  check_rejects,
  TEST,
  test_done,
  test_tmpdir,
  test_when_finished,
} from "tapcheck";
import { fake_clock, spy } from "tapcheck/mock";
import { check_snapshot } from "tapcheck/snapshot";
import { getJson } from "./client.ts";

const MINUTE = 60_000;

/** A server on the loopback that answers with these statuses, then with 200, until the test ends. */
async function serve(...statuses: number[]) {
  const answer = spy(() => statuses.shift() ?? 200);
  const server = createServer((request, response) => {
    response.writeHead(answer()).end(JSON.stringify({ path: request.url, tags: ["a", "b"] }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  test_when_finished(() => once(server.close(), "close"));
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/notes`, answer };
}

await TEST("fetches JSON", async () => {
  const { url } = await serve();
  check_snapshot(await getJson(url, { cacheDirectory: test_tmpdir(), maxAge: MINUTE }));
});

await TEST("asks again only when its copy is old", async () => {
  const { url, answer } = await serve();
  const options = { cacheDirectory: test_tmpdir(), maxAge: MINUTE };
  const clock = fake_clock();
  await getJson(url, options);
  clock.tick(MINUTE - 1);
  await getJson(url, options);
  check_int(answer.callCount, "==", 1);
  clock.tick(1);
  await getJson(url, options);
  check_int(answer.callCount, "==", 2);
});

await TEST("waits longer after each server error, then gives up", async () => {
  const { url } = await serve(503, 503, 500);
  const cacheDirectory = test_tmpdir();
  const clock = fake_clock();
  const onRetry = spy((delay: number) => clock.tick(delay));
  await check_rejects(getJson(url, { cacheDirectory, maxAge: MINUTE, onRetry }), "status 500");
  check_eq(onRetry.calls, [[1000], [2000]]);
  check_eq(await readdir(cacheDirectory), []);
});

test_done();
