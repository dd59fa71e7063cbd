// Makes the timers and the clock of a program run ten times as fast, so that a test of a limit of
// seconds need not wait it out. The runtime takes both when it is loaded, so import this first.
const SPEED = 10;
const { uptime } = process;

for (const name of ["setTimeout", "setInterval"]) {
  const start = globalThis[name];
  globalThis[name] = (action, time = 0, ...args) => start(action, time / SPEED, ...args);
}
process.uptime = () => uptime() * SPEED;
