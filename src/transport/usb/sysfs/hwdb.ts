/**
 * The machine's own hardware database, as hwdb(7) describes its sources: libmtp's and libgphoto2's lists of devices,
 * and the names of vendors and models. The sources are read because a container seldom has the compiled `hwdb.bin`.
 */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Properties } from './uevent.ts';

/** A file in a later folder replaces one of the same name. */
const SYSTEM_FOLDERS = ['/lib/udev/hwdb.d', '/usr/lib/udev/hwdb.d', '/etc/udev/hwdb.d'];

/** The other files come to several megabytes, about other buses and other kinds of device. */
const RELEVANT_FILES = /(mtp|gphoto|usb-vendor-model|usb-media-players).*\.hwdb$/;

const NEWLINE = 0x0a;

/** As for udev, a folder or file that cannot be read adds nothing. */
function ifReadable<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

function matches(pattern: string, modalias: string): boolean {
  const source = pattern.replace(/[^\w*?]/g, '\\$&').replaceAll('?', '.');
  return new RegExp(`^${source.replaceAll('*', '.*')}$`, 's').test(modalias);
}

/** The properties of each record that has a matching line which starts with `prefix`. */
function* propertiesIn(source: Buffer, prefix: string, modalias: string): Generator<[string, string]> {
  for (let at = source.indexOf(prefix); at >= 0; at = source.indexOf(prefix, at + 1)) {
    if (at > 0 && source[at - 1] !== NEWLINE) continue;
    const end = source.indexOf('\n\n', at);
    const [pattern = '', ...lines] = source.toString('utf8', at, end < 0 ? undefined : end).split('\n');
    if (!matches(pattern, modalias)) continue;
    for (const line of lines) {
      const [, key, value] = /^ +(\w+)=(.*)/.exec(line) ?? [];
      if (key && value) yield [key, value];
    }
  }
}

export class Hwdb {
  readonly #sources: Buffer[];
  readonly #answers = new Map<string, Properties>();

  constructor(folders: readonly string[] = SYSTEM_FOLDERS) {
    const paths = new Map<string, string>();
    for (const folder of folders) {
      for (const name of ifReadable(() => readdirSync(folder)) ?? []) {
        if (RELEVANT_FILES.test(name)) paths.set(name, join(folder, name));
      }
    }
    this.#sources = [...paths]
      .sort(([left], [right]) => (left < right ? -1 : 1))
      .flatMap(([, path]) => ifReadable(() => readFileSync(path)) ?? []);
  }

  /** `modalias` starts with `usb:v` and the vendor's four digits. */
  lookUp(modalias: string): Properties {
    const answer = this.#answers.get(modalias) ?? this.#search(modalias);
    this.#answers.set(modalias, answer);
    return answer;
  }

  #search(modalias: string): Properties {
    const prefixes = ['usb:v*', modalias.slice(0, 'usb:v0000'.length)];
    return Object.fromEntries(
      this.#sources.flatMap((source) => prefixes.flatMap((prefix) => [...propertiesIn(source, prefix, modalias)])),
    );
  }
}
