import { readFile, stat, writeFile } from "node:fs/promises";
import { get } from "node:http";
import path from "node:path";
import { text } from "node:stream/consumers";

export interface ClientOptions {
  /** Where answers are kept. */
  cacheDirectory: string;
  /** How long they stay fresh, in milliseconds. */
  maxAge: number;
  /** Called as a wait for another attempt begins. */
  onRetry?: (delay: number) => void;
}

const DELAYS = [1000, 2000];

function request(url: string): Promise<{ status: number; body: string }> {
  return new Promise((resolve, reject) => {
    get(url, { agent: false }, (response) => {
      text(response).then((body) => resolve({ status: response.statusCode ?? 0, body }), reject);
    }).on("error", reject);
  });
}

async function download(url: string, onRetry: ClientOptions["onRetry"]): Promise<unknown> {
  for (let attempt = 0; ; attempt++) {
    const { status, body } = await request(url);
    const delay = DELAYS[attempt];
    if (status === 200) return JSON.parse(body);
    if (status < 500 || delay === undefined) throw new Error(`GET failed with status ${status}`);
    await new Promise((resolve) => {
      setTimeout(resolve, delay);
      onRetry?.(delay);
    });
  }
}

/** Fetches JSON. It tries again after a server error, and keeps answers on disk for a while. */
export async function getJson(url: string, options: ClientOptions): Promise<unknown> {
  const file = path.join(options.cacheDirectory, encodeURIComponent(url));
  if (await stat(file).catch(() => undefined)) {
    const { savedAt, value } = JSON.parse(await readFile(file, "utf8"));
    if (Date.now() - savedAt < options.maxAge) return value;
  }
  const value = await download(url, options.onRetry);
  await writeFile(file, JSON.stringify({ savedAt: Date.now(), value }));
  return value;
}
