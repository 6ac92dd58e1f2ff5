import { describe, expect, test } from 'vitest';
import { launch, MTPSIM, mtpsim } from '../support/command.ts';
import { folder } from '../support/folders.ts';

/** With its header, 500 bytes fill a packet at high speed. */
const UPLOADS = { 'empty.txt': '', 'a.txt': 'a'.repeat(500), 'b.txt': 'b'.repeat(70_000) };

/** The lines that begin an error, and the status. A step that fails ends the script, and so shows in the status. */
async function strictly(flags: string[], script: string) {
  const cwd = folder(UPLOADS);
  const { status, stderr } = await mtpsim(['run', '--strict', ...flags, '--', 'sh', '-ec', script], {
    cwd,
    env: { ...process.env, HOME: cwd },
  });
  expect(stderr).toContain('mtpsim: checks:');
  return { status, errors: stderr.match(/^FAILED .*/gm) ?? [] };
}

const CLEAN = { status: 0, errors: [] };

const gphoto2 = (command: string) => `
  ${command} --summary --list-files --list-all-config --get-all-files
  ${command} --folder /store_00010001 --mkdir New
  ${command} --folder /store_00010001/New --upload-file a.txt --upload-file b.txt
  ${command} --folder /store_00010001/New --delete-all-files`;

const OVER_IP = `gphoto2 --camera "PTP/IP Camera" --port ptpip:$MTPSIM_PTPIP:\${MTPSIM_PTPIP#*:}`;

describe.each(['generic', 'camera'])('on the %s profile, there is no error', (profile) => {
  test("from libmtp's tools", async () => {
    const script = `mtp-detect; mtp-files; mtp-getfile 5 copy; mtp-newfolder New 0 0
      for file in empty.txt a.txt b.txt; do mtp-sendfile $file /; done; mtp-delfile -f /a.txt`;
    expect(await strictly(['--profile', profile], script)).toEqual(CLEAN);
  });

  test.each([
    ['USB', 'gphoto2'],
    ['PTP/IP', OVER_IP],
  ])('from gphoto2 over %s', async (_, command) => {
    expect(await strictly(['--profile', profile], gphoto2(command))).toEqual(CLEAN);
  });
});

test.each(['respond=SessionNotOpen', 'disconnect at=100'])(
  'neither library is blamed for "GetObject %s"',
  async (effect) => {
    const script = 'mtp-getfile 9 copy || true; gphoto2 --get-file 1 || true';
    expect(await strictly(['--fault', `GetObject ${effect}`], script)).toEqual(CLEAN);
  },
);

test('gphoto2 really leaves out the data phase of an empty file over USB', async () => {
  const cwd = folder(UPLOADS);
  // Left alone, it would wait 20 seconds for an answer.
  const upload = ['sh', '-c', 'gphoto2 --folder /store_00010001 --upload-file empty.txt & read _; kill -9 $!'];
  const { child, output, ended } = launch(process.execPath, [MTPSIM, 'run', '--strict', '--', ...upload], {
    cwd,
    env: { ...process.env, HOME: cwd },
  });
  await expect.poll(() => output.stderr, { timeout: 60_000 }).toContain('stalled the USB host');
  child.stdin.end();
  expect((await ended).stderr.match(/^FAILED .*/gm)).toEqual(['FAILED strict: data-phase in SendObject']);
});
