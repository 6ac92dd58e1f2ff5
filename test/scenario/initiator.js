// Copies every file at the top of the device into the current folder. Its argument plants one bug.
import { rmSync, writeFileSync } from 'node:fs';
import { connect, LinkError, MtpError } from '../../dist/index.js';

const bug = process.argv[2];

async function copyAll() {
  const initiator = await connect(`ptpip://${process.env.MTPSIM_PTPIP}`);
  const handles = await initiator.handles();
  for (const handle of handles) {
    const { filename, objectCompressedSize } = await initiator.objectInfo(handle);
    if (bug === 'tries-twice-and-shrugs') {
      await initiator.download(handle).catch(() => initiator.download(handle).catch(() => {}));
      continue;
    }
    const data = await initiator.download(handle).catch(async (error) => {
      if (bug === 'hangs-on-refusal' && error instanceof MtpError) await new Promise(() => setInterval(() => {}, 1000));
      if (bug === 'crashes-on-disconnect' && error instanceof LinkError) process.kill(process.pid, 'SIGKILL');
      throw error;
    });
    if (bug !== 'trusts-the-data' && data.length !== objectCompressedSize) throw new Error('the copy is short');
    writeFileSync(filename, data);
  }
}

rmSync('a.txt', { force: true });
await copyAll().then(
  () => process.exit(0),
  (error) => {
    console.error(`copy failed: ${error.message}`);
    process.exit(1);
  },
);
