import { mkdirSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { oneFile } from '../content.js';
import { bytesText, interleaved, memoryRow, rateRow, timed } from '../measure.js';
import { bareWords, compile, deviceWords, MTPSIM, Program, withServer } from '../processes.js';
import { ALL, Operation } from '../wire.js';

const GIB = 2 ** 30;

const listRoot = (client) => client.ask(Operation.GetObjectHandles, ALL, 0, ALL);

/** Has one client do the same to the device and to the bare server. Returns their times. */
function sideBySide(folder, rounds, clock, measure) {
  return withServer(deviceWords('--store', folder), (...device) =>
    withServer(bareWords(`${folder}/big.bin`), async (...bare) => {
      await listRoot(device[0]);
      const times = await interleaved(
        rounds,
        () => measure(...device),
        () => measure(...bare),
      );
      return times.map((time) => time[clock]);
    }),
  );
}

export async function download({ scaled, rounds, clock }) {
  const size = scaled(GIB);
  const times = await sideBySide(oneFile(size), rounds(7), clock, (client, server) =>
    timed(server, () => client.download(1, size)),
  );
  return [rateRow(`Download ${bytesText(size)} over PTP/IP`, size / 1e6, 'MB/s', times, [0.9, 1])];
}

export async function upload({ scaled, rounds, clock }) {
  const size = scaled(GIB);
  const times = await sideBySide(oneFile(1), rounds(5), clock, async (client, server) => {
    let handle;
    const time = await timed(server, async () => {
      handle = await client.upload('up.bin', size);
    });
    await client.ask(Operation.DeleteObject, handle);
    return time;
  });
  return [rateRow(`Upload ${bytesText(size)} over PTP/IP`, size / 1e6, 'MB/s', times, [0.8, 0.95])];
}

export async function transactions({ scaled, rounds, clock }) {
  const count = scaled(10_000);
  const times = await sideBySide(oneFile(1), rounds(11), clock, (client, server) =>
    timed(server, async () => {
      for (let done = 0; done < count; done++) await client.ask(Operation.GetObjectInfo, 1);
    }),
  );
  return [rateRow('Small transactions (GetObjectInfo)', count, 'a second', times, [0.7, 0.9])];
}

/** `words` end with a client that prints a line as it begins to download, and then the number of bytes. */
export async function downloadUnderRun({ scaled, rounds, clock }, words, describe, bounds) {
  const size = scaled(GIB);
  const folder = oneFile(size);
  async function underRun() {
    const run = new Program(MTPSIM, 'run', '--store', folder, ...words);
    await run.next();
    const time = await timed(run, async () => {
      const received = await run.next();
      if (received !== size) throw new Error(`${words.at(-1)} got ${received} of ${size} bytes`);
    });
    await run.stop();
    return time;
  }
  const times = await withServer(bareWords(`${folder}/big.bin`), (client, server) =>
    interleaved(rounds(5), underRun, () => timed(server, () => client.download(1, size))),
  );
  return rateRow(describe(bytesText(size)), size / 1e6, 'MB/s', [times[0][clock], times[1][clock]], bounds);
}

export async function libmtp(settings) {
  const describe = (size) => `libmtp download of ${size} under \`mtpsim run\``;
  return [await downloadUnderRun(settings, ['--', compile('libmtp-download', '-lmtp')], describe, [0.25, 0.5])];
}

export async function transferMemory({ scaled }) {
  const size = scaled(8 * GIB);
  mkdirSync('sparse');
  writeFileSync('sparse/big.bin', '');
  truncateSync('sparse/big.bin', size);
  const peak = await withServer(deviceWords('--store', 'sparse'), async (client, device) => {
    await listRoot(client);
    await client.download(1, size);
    await client.upload('up.bin', size);
    return device.peakMemory;
  });
  rmSync('sparse', { recursive: true });
  return [memoryRow(`moving ${bytesText(size)} each way`, peak, 120)];
}
