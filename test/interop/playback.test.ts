import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { splitWords } from '../../src/common/words.ts';
import { generatedBytes } from '../../src/index.ts';
import { mtpsim, PROJECT } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { folder } from '../support/folders.ts';

const MIB = 1024 * 1024;
const GPHOTO_IP = `gphoto2 --camera "PTP/IP Camera" --port ptpip:$MTPSIM_PTPIP:\${MTPSIM_PTPIP#*:}`;

const shell = (words: string[], script: string, cwd = folder()) =>
  mtpsim([...words, '--', 'sh', '-c', script], { cwd, env: { ...process.env, HOME: cwd } });

it('replays what libmtp did to a live device, uploads included', async () => {
  const { device } = await start({ transport: 'ptpip', profile: 'media-player', files: { 'a.mp3': { size: MIB } } });
  const cwd = folder({ 'up.txt': 'sent' });
  const script = 'rm -f copy; mtp-detect; mtp-getfile 1 copy >/dev/null; mtp-sendfile up.txt /; mtp-files';
  const live = await shell(['record', `ptpip://127.0.0.1:${device.ptpip!.port}`, '-o', 'it.mtprec'], script, cwd);
  expect(await device.ls()).toHaveLength(2);
  await device.stop();
  const replayed = await shell(['run', '--replay', 'it.mtprec'], script, cwd);
  expect(replayed.stdout).toContain('Filename: up.txt');
  expect(replayed).toMatchObject({ status: 0, stdout: live.stdout });
  expect(readFileSync(join(cwd, 'copy')).equals(generatedBytes('a.mp3', 0, MIB))).toBe(true);
  const faulty = ['run', '--replay', 'it.mtprec', '--fault', 'GetObject respond=AccessDenied path=a.mp3'];
  expect((await shell(faulty, 'mtp-getfile 1 copy', cwd)).stdout).toContain('Error getting file');
});

it('replays to gphoto2 over USB what it did over PTP/IP', async () => {
  const { device } = await start({ transport: 'ptpip', profile: 'camera', files: { 'a.jpg': { size: MIB } } });
  const cwd = folder();
  await shell(
    ['record', `ptpip://127.0.0.1:${device.ptpip!.port}`, '-o', 'it.mtprec'],
    `${GPHOTO_IP} -p 1 --filename first.jpg`,
    cwd,
  );
  const replayed = await shell(
    ['run', '--replay', 'it.mtprec'],
    'rm -r .gphoto .config; gphoto2 -p 1 --filename second.jpg',
    cwd,
  );
  expect(replayed.status, replayed.stderr).toBe(0);
  expect(readFileSync(join(cwd, 'second.jpg')).equals(generatedBytes('a.jpg', 0, MIB))).toBe(true);
});

it.each(['card-pulled', 'cable-pulled'])(
  'fails gphoto2, which reads in pieces, at half of the file under %s',
  async (scenario) => {
    const cwd = folder();
    const words = ['run', '--scenario', scenario, '--trace-file', 't.jsonl'];
    const { status, stderr } = await shell(words, 'gphoto2 --get-file 1', cwd);
    expect([status, stderr]).toEqual([1, expect.stringContaining('Error')]);
    const records = readFileSync(join(cwd, 't.jsonl'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const pieces = records.filter(({ operation }) => operation === 'GetPartialObject');
    expect(pieces.reduce((total, { bytesSent = 0 }) => total + bytesSent, 0)).toBe(4 * MIB);
  },
);

it('shows libmtp the files once the phone is unlocked', async () => {
  const script = 'until mtp-files | grep hello.txt; do sleep 0.2; done';
  const { stdout, stderr } = await shell(['run', '--scenario', 'locked-phone'], script);
  expect([stdout, stderr]).toEqual([
    expect.stringContaining('hello.txt'),
    expect.stringContaining('2 met, 0 not met\n'),
  ]);
});

it('runs the pytest recipe', async () => {
  const { status, stdout } = await shell(
    ['run', '--ephemeral'],
    `PYTHONDONTWRITEBYTECODE=1 pytest-3 -p no:cacheprovider "${PROJECT}examples"`,
  );
  expect([status, stdout]).toEqual([0, expect.stringContaining('2 passed')]);
});

it('runs the commands of the GitHub Actions recipe', async () => {
  const { steps } = parse(readFileSync(join(PROJECT, 'examples/github-actions.yml'), 'utf8')).jobs.test;
  const lines = steps.flatMap(({ run }: { run?: string }) => /^npx mtpsim (.*)/.exec(run ?? '')?.[1] ?? []);
  expect(lines).toHaveLength(3);
  for (const line of lines) {
    const cwd = folder();
    const { status, stderr } = await mtpsim(splitWords(line.replace(/\$\{\{.*?\}\}/, '1')), {
      cwd,
      env: { ...process.env, HOME: cwd },
    });
    expect(status, stderr).toBe(0);
  }
});
