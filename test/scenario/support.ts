import { join } from 'node:path';
import { folder } from '../support/folders.ts';

export const scenarioFile = (text: string | Uint8Array, others = {}) =>
  join(folder({ 's.yaml': text, ...others }), 's.yaml');

export const initiatorCommand = (bug: string) => [process.execPath, join(import.meta.dirname, 'initiator.js'), bug];
