import type { PluginDevice, Undo } from 'mtpsim/plugin';

export const TRACE_VERSION = 1;

/** JSON leaves some characters raw that a terminal acts on, and these files get printed. */
export const jsonLine = (record: object): string =>
  `${JSON.stringify({ version: TRACE_VERSION, ...record }).replace(/[\u007f-\u009f\u2028-\u202e\u2066-\u2069]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)}\n`;

/** Every line carries the version, so that any part of a file can be read alone. */
export function writeJsonLines(
  device: PluginDevice,
  detail: { readonly data: boolean },
  write: (bytes: Uint8Array) => void,
): Undo[] {
  const add = (record: object): void => write(Buffer.from(jsonLine(record)));
  return [
    device.on('decoded', (record) => add(detail.data ? record : { ...record, data: undefined })),
    device.on('event', add),
  ];
}
