// Several programs in one process, since starting one costs more than running them.

/** A main file that loads each file once the one before has gone quiet, and first prints its name. */
export function inTurn(files, type) {
  const load = type === "module" ? "import" : "require";
  const programs = Object.entries(files).map(
    ([name, file]) => `[${JSON.stringify(name)}, () => ${load}("./${file}")]`,
  );
  return `const programs = [${programs}];
    process.on("beforeExit", () => {
      const [name, run] = programs.shift() ?? [];
      if (name) setImmediate(() => { console.log("#", name); run(); });
    });`;
}
