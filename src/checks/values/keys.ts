import type { KeyObject, webcrypto } from "node:crypto";
import type { Fields } from "../../system/internals/inspector.ts";

/** What a KeyObject or a CryptoKey holds. */
export function readKey(key: KeyObject | webcrypto.CryptoKey): Fields {
  if ("algorithm" in key) {
    const inner = readKey(process.getBuiltinModule("node:crypto").KeyObject.from(key));
    return [
      ...inner,
      ["algorithm", key.algorithm],
      ["extractable", key.extractable],
      ["usages", key.usages],
    ];
  }
  const type = key.type === "public" ? "spki" : "pkcs8";
  const bytes = key.type === "secret" ? key.export() : key.export({ format: "der", type });
  return [
    ["key", bytes],
    ["type", key.type],
  ];
}
