import { join } from 'node:path';
import { expect } from 'vitest';
import { LIBRARY_DEFAULTS, resolveSettings } from '../../src/device/settings.ts';
import { type DeviceOptions, InputError } from '../../src/index.ts';
import { folder } from '../support/folders.ts';

type Files = Parameters<typeof folder>[0];

function resolveIn(files: Files, options: (root: string) => DeviceOptions) {
  const root = folder(files);
  const warnings: string[] = [];
  const shorten = (message: string) => message.replaceAll(`${root}/`, '');
  const onWarning = (message: string) => warnings.push(shorten(message));
  try {
    return { ...resolveSettings({ ...options(root), onWarning }, LIBRARY_DEFAULTS), root, warnings };
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    throw new Error(shorten(error.message));
  }
}

/** Resolves `a.ini`, with other files beside it. Messages name files by their short path. */
export const readIni = (content: string | Uint8Array, beside: Files = {}, options: DeviceOptions = {}) =>
  resolveIn({ 'a.ini': content, ...beside }, (root) => ({ config: join(root, 'a.ini'), ...options }));

export const readXml = (content: string | Uint8Array, beside: Files = {}) =>
  resolveIn({ 'a.xml': content, ...beside }, (root) => ({ profile: join(root, 'a.xml') }));

/** A profile whose body starts on line 2. */
export const extending = (body: string, parent = 'generic') =>
  `<DeviceProfile version="1" extends="${parent}">\n${body}\n</DeviceProfile>\n`;

const utf16 = (text: string) => Buffer.from(text, 'utf16le');

export const SAVED_FORMS: [string, (text: string) => string | Uint8Array][] = [
  ['UTF-8', (text) => text],
  ['UTF-8 with a BOM', (text) => `\ufeff${text}`],
  ['UTF-16LE with a BOM and CRLF', (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`)],
  ['UTF-16BE with a BOM', (text) => utf16(`\ufeff${text}`).swap16()],
  ['UTF-16LE with no BOM', utf16],
  ['UTF-16BE with no BOM', (text) => utf16(text).swap16()],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['CR CR LF', (text) => text.replaceAll('\n', '\r\r\n')],
  ['DOS text with Ctrl-Z', (text) => `${text}\x1a`],
];
