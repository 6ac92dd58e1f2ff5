import { join } from 'node:path';
import { folder } from '../support/folders.ts';

export const scenarioFile = (text: string | Uint8Array, others = {}) =>
  join(folder({ 's.yaml': text, ...others }), 's.yaml');

export const initiatorCommand = (bug: string) => [process.execPath, join(import.meta.dirname, 'initiator.js'), bug];

/** A command that connects to the device, and runs `body` with `initiator`. */
export const scripted = (body: string) => [
  process.execPath,
  '-e',
  `import('${new URL('../../dist/index.js', import.meta.url)}').then(async ({ connect }) => {
    const initiator = await connect('ptpip://' + process.env.MTPSIM_PTPIP);
    ${body};
    process.exit();
  })`,
];
