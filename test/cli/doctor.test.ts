import { once } from 'node:events';
import { createServer } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { TRANSPORTS } from '../../src/transport/registry.ts';
import { mtpsim } from '../support/command.ts';
import { folder } from '../support/folders.ts';

/** With no compiler, so that nothing is built. */
const options = () => ({ env: { ...process.env, CC: 'no-such-compiler', XDG_CACHE_HOME: folder(), TMPDIR: folder() } });

test('doctor prints a verdict and advice for every transport, and for both routes of run', async () => {
  const { status, stdout } = await mtpsim(['doctor'], options());
  const rows = stdout.trimEnd().split('\n');
  expect(status).toBe(0);
  expect(rows.map((row) => /^(\w+) +(?:yes|no) +\S/.exec(row)?.[1]).sort()).toEqual(
    [...TRANSPORTS, 'run', 'usbfs'].sort(),
  );
  expect(rows.slice(-2)).toEqual([expect.stringMatching(/^run +no /), expect.stringMatching(/^usbfs +no /)]);
});

test('a port that is taken gets the same remedy from doctor as from a start', async () => {
  // If it is taken already, that serves as well.
  const server = createServer().listen(3240, '127.0.0.1');
  await once(server, 'listening').catch(() => {});
  onTestFinished(() => void server.close());
  const findings = JSON.parse((await mtpsim(['doctor', '--json'], options())).stdout);
  const { available, advice } = findings.find(({ transport }: { transport: string }) => transport === 'usbip');
  expect({ available, advice }).toEqual({ available: false, advice: expect.stringContaining('--usbip-port') });
  expect(await mtpsim(['/d'])).toMatchObject({ status: 1, stderr: expect.stringContaining(advice) });
});
