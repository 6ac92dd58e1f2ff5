import { execFileSync } from 'node:child_process';
import { oneFile } from '../content.js';
import { bytesText, figure, interleaved, rateRow, timed, timeRow } from '../measure.js';
import { bareWords, beside, MTPSIM, Program, withServer } from '../processes.js';

const compile = (name) => execFileSync('cc', ['-O2', '-o', name, beside(`${name}.c`)], { stdio: 'inherit' });
const runWords = (...words) => [MTPSIM, 'run', ...words];

async function download({ scaled, rounds, clock }) {
  const size = scaled(2 ** 30);
  const folder = oneFile(size);
  compile('usbfs-download');
  async function supervised() {
    const run = new Program(...runWords('--usbfs', '--store', folder, '--', './usbfs-download'));
    await run.next();
    const time = await timed(run, async () => {
      const received = await run.next();
      if (received !== size) throw new Error(`usbfs gave ${received} of ${size} bytes`);
    });
    await run.stop();
    return time;
  }
  const times = await withServer(bareWords(`${folder}/big.bin`), (client, server) =>
    interleaved(rounds(5), supervised, () => timed(server, () => client.download(1, size))),
  );
  const work = `Download of ${bytesText(size)} under \`run --usbfs\``;
  return rateRow(work, size / 1e6, 'MB/s', [times[0][clock], times[1][clock]], [0.1, 0.5]);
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
  compile('system-calls');
  const command = ['./system-calls', String(count)];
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
