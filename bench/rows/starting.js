import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { startDevice } from 'mtpsim';
import { manyFiles } from '../content.js';
import { figure, interleaved, timeRow } from '../measure.js';
import { deviceWords, Program } from '../processes.js';

async function untilReady(...words) {
  const start = performance.now();
  const program = new Program(...words);
  await program.next();
  const time = { wall: performance.now() - start, cpu: program.cpu };
  await program.stop();
  return time;
}

async function bareNode(clock) {
  // A process that has ended has no processor time to read, so for that clock it prints a line and stays.
  if (clock === 'cpu') return untilReady('-e', 'fs.writeSync(1, "0\\n"); setTimeout(() => {}, 1e6)');
  const start = performance.now();
  await once(spawn(process.execPath, ['-e', '0']), 'exit');
  return { wall: performance.now() - start };
}

export async function start({ scaled, rounds, clock }) {
  const count = scaled(100_000);
  const store = manyFiles(count);
  const [sample, large, node] = await interleaved(
    rounds(31),
    () => untilReady(...deviceWords()),
    () => untilReady(...deviceWords('--store', store)),
    () => bareNode(clock),
  );
  return [
    timeRow('Start to ready, sample store', [sample[clock], node[clock]], [2.5, 1.5]),
    timeRow(`Start to ready, ${figure(count)} host files`, [large[clock], node[clock]], [2.5, 1.5]),
  ];
}

export async function library({ rounds, clock }) {
  const BATCH = 20;
  const [time] = await interleaved(rounds(21), async () => {
    const [start, before] = [performance.now(), process.cpuUsage()];
    for (let done = 0; done < BATCH; done++) await (await startDevice({ files: { 'a.txt': 'hello' } })).stop();
    const { user, system } = process.cpuUsage(before);
    return { wall: (performance.now() - start) / BATCH, cpu: (user + system) / 1000 / BATCH };
  });
  return [{ work: '`startDevice` then `stop`, warm', result: time[clock], unit: 'ms', limit: 10, aim: 2 }];
}
