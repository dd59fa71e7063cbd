// The shape of Node's timers and handles, and which of them Node keeps for itself.
import { AsyncLocalStorage } from "node:async_hooks";
import { once } from "node:events";
import { createServer, get } from "node:http";
import { setImmediate as turn } from "node:timers/promises";
import { check_eq, TEST, test_done } from "tapcheck";
import { isOpen, onNewHandle } from "../../../src/system/internals/handles.ts";

const made = new Map();
/** Set in what a test starts, and not in the runtime's own timers. */
const inTest = new AsyncLocalStorage();
onNewHandle((handle, type) => inTest.getStore() && made.set(handle, type));
const stillOpen = () => [...made].flatMap(([handle, type]) => (isOpen(handle) ? type : []));

await TEST("unreferenced timers and servers are open until they are closed", async () => {
  await turn();
  inTest.enterWith(true);
  const timer = setTimeout(() => {}, 9999).unref();
  const server = createServer().listen(0, "127.0.0.1").unref();
  await once(server, "listening");
  check_eq(
    [made.get(timer), isOpen(timer), stillOpen().includes("TCPSERVERWRAP")],
    ["Timeout", true, true],
  );
  clearTimeout(timer);
  await once(server.close(), "close");
  await turn();
  await turn();
  check_eq([isOpen(timer), stillOpen().includes("TCPSERVERWRAP")], [false, false]);
});

await TEST("the Date header's timer, fetch's timer and pooled sockets are Node's", async () => {
  const server = createServer((_, response) => response.end()).listen(0, "127.0.0.1");
  server.keepAliveTimeout = 0;
  const accepted = [];
  server.on("connection", (socket) => accepted.push(socket._handle));
  await once(server, "listening");
  const address = `http://127.0.0.1:${server.address().port}`;
  made.clear();
  inTest.enterWith(true);
  await (await fetch(address)).text();
  await once((await once(get(address), "response"))[0].resume(), "end");
  await turn();
  for (const handle of accepted) made.delete(handle);
  check_eq(
    stillOpen().filter((type) => /Timeout|TCP/.test(type)),
    [],
  );
  server.close().closeAllConnections();
});

test_done();
