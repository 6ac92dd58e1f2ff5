import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { resolve } from 'node:path';

/**
 * Resolves a path from a user's file. Each reading is tried as written, then with backslashes as separators, and the
 * first that exists wins. If none does, the last reading is returned, for the message.
 */
export function resolveUserPath(folder: string, ...readings: readonly string[]): string {
  const candidates = readings
    .flatMap((text) => [text, text.replaceAll('\\', '/')])
    .map((text) =>
      resolve(
        folder,
        text.replace(/^~(?=\/|$)/, () => homedir()),
      ),
    );
  return candidates.find((path) => existsSync(path)) ?? candidates.at(-1) ?? folder;
}
