import { execFileSync } from 'node:child_process';
import { figure, interleaved, timeRow } from '../measure.js';
import { compile, MTPSIM } from '../processes.js';
import { downloadUnderRun } from './transfers.js';

const runWords = (...words) => [MTPSIM, 'run', ...words];

function download(settings) {
  const describe = (size) => `Download of ${size} under \`run --usbfs\``;
  return downloadUnderRun(settings, ['--usbfs', '--', compile('usbfs-download')], describe, [0.1, 0.5]);
}

/** The work is spread over several processes, so it is always taken by the wall clock. */
async function start({ rounds }) {
  const timeRun = (...flags) => {
    const began = performance.now();
    execFileSync(process.execPath, runWords(...flags, '--', 'true'), { stdio: 'pipe' });
    return { wall: performance.now() - began };
  };
  // The first run of each may have to compile.
  const contenders = [() => timeRun('--usbfs'), () => timeRun()];
  await interleaved(1, ...contenders);
  const [supervised, plain] = await interleaved(rounds(21), ...contenders);
  return timeRow('`run --usbfs -- true` against a plain `run`', [supervised.wall, plain.wall], [2, 1.25]);
}

async function otherCalls({ scaled, rounds }) {
  const count = scaled(100_000);
  const command = [compile('system-calls'), String(count)];
  const [supervised, plain] = await interleaved(
    rounds(5),
    () => JSON.parse(execFileSync(process.execPath, runWords('--usbfs', '--', ...command))),
    () => JSON.parse(execFileSync(command[0], command.slice(1))),
  );
  return ['stat', 'read'].map((call) =>
    timeRow(`${figure(count)} \`${call}\` calls under \`run --usbfs\``, [supervised[call], plain[call]], []),
  );
}

export const usbfs = async (settings) => [
  await download(settings),
  await start(settings),
  ...(await otherCalls(settings)),
];
