import { readFileSync } from 'node:fs';
import { importDump } from '../../src/profile/import/import-dump.ts';

const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8');

/** Two made-up devices, as mtp-detect and as gphoto2 would print them. */
export const PLAYER = fixture('player.txt');
export const CAMERA = fixture('camera.txt');

export const imported = (dump: string | Buffer, options = {}) =>
  importDump(Buffer.from(dump), 'dump.txt', { keepPersonal: true, ...options });

export const profileOf = (dump: string | Buffer) => imported(dump).profile;

export const codes = (entries) => entries.map(({ code }) => code);

/** The text without the part from one mark up to another. */
export const without = (text: string, from: string, to: string) =>
  text.slice(0, text.indexOf(from)) + text.slice(text.indexOf(to));

export const upTo = (text: string, mark: string) => text.slice(0, text.indexOf(mark));
