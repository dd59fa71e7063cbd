// Quick looks at source text. Each may err only towards handing a file to tsx.

/** Whether code may call `import()`, whose result tsx adapts for CommonJS modules. */
export function mayImportDynamically(code: string): boolean {
  for (const { index } of code.matchAll(/\bimport\s*[(/]/g)) {
    const before = code.slice(code.lastIndexOf("\n", index) + 1, index);
    // Type comments are full of them.
    if (!/^\s*(\*|\/\/|\/\*)/.test(before) || before.includes("*/")) return true;
  }
  return false;
}

/** Whether JavaScript is written as an ES module. */
export function hasModuleSyntax(code: string): boolean {
  if (!/\b(import\s*[\w{*"'./]|export\s*[\w{*/])/.test(code.replace(/\bexports\b/g, "")))
    return false;
  try {
    process.getBuiltinModule("node:vm").compileFunction(code);
    return false;
  } catch {
    return true;
  }
}

/** What looks like the specifiers of static imports and requires. */
export function importedNames(code: string): string[] {
  const found = code.matchAll(/(?:\bfrom\s*|\bimport\s*|\brequire\()["']([^"'\n]+)["']/g);
  return [...new Set(Array.from(found, (match) => match[1] as string))];
}

/** The code of a compiled file, without the long source map after it. */
export function withoutMap(code: string): string {
  return code.slice(0, code.lastIndexOf("\n"));
}
