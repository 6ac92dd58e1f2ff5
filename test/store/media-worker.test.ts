import { spawn } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { bundleMediaWorker } from '../../scripts/media-worker.js';
import { isRunning } from '../../src/common/process.ts';
import { connect, ObjectProperty, Operation, Response } from '../../src/index.ts';
import { type Limits, PARSER_LIMITS } from '../../src/store/media/limits.ts';
import { WorkerPool } from '../../src/store/media/worker-pool.ts';
import { PROJECT, run, serve } from '../support/command.ts';
import { folder } from '../support/folders.ts';
import { placeOf } from '../support/places.ts';
import { ENDLESS_HEIC, MEDIA } from './media-files.ts';
import { hosted, PATIENTLY, refusal } from './support.ts';

const FILES = { 'bad.heic': ENDLESS_HEIC, 'song.mp3': MEDIA['song.mp3']! };

describe('a parser that misbehaves', () => {
  const built = mkdtempSync(join(tmpdir(), 'mtpsim-test-'));
  const NEVER = { cpuMilliseconds: 2 ** 30, elapsedMilliseconds: 2 ** 30 };
  beforeAll(async () => {
    writeFileSync(join(built, 'package.json'), '{ "type": "module" }');
    await bundleMediaWorker(built, 'test/store/fixtures/unruly-worker.ts');
  });
  afterAll(() => rmSync(built, { recursive: true }));

  function poolWith(limits: Partial<Limits> = {}, script = 'main.js') {
    const pool = new WorkerPool(join(built, script), { ...PARSER_LIMITS, ...limits });
    const stopping = new AbortController();
    const stop = () => stopping.abort('stopped');
    onTestFinished(() => {
      stop();
      pool.endIdleWorkers();
    });
    const parse = (name: string, content = '') =>
      pool.run(() => ({ parser: 'image', name, bytes: Buffer.from(content) }), stopping.signal);
    return { parse, stop };
  }

  async function signature(file: string) {
    const read = () => Number(readFileSync(file, 'utf8'));
    await expect.poll(read, PATIENTLY).toBeGreaterThan(0);
    return read();
  }

  test.each([
    ['loop', { cpuMilliseconds: 100 }, 'took more than 0.1 s of processor time'],
    ['spin on promises', { cpuMilliseconds: 100 }, 'took more than 0.1 s of processor time'],
    ['fill buffers', { ...NEVER, memoryBytes: 2 ** 27 }, 'took more than 128 MiB of memory'],
    ['fill the heap', { ...NEVER, memoryBytes: 2 ** 27 }, 'took more than 128 MiB of memory'],
    ['crash', {}, expect.stringMatching(/^crashed/)],
  ])('is ended, and the next file is parsed: %s', async (name, limits, failure) => {
    const { parse } = poolWith(limits);
    expect(await parse(name)).toMatchObject({ failure, media: undefined });
    expect(await parse('behave')).toEqual({ media: { properties: expect.any(Map) } });
  });

  test('is reported with a stack that names the source, when it throws where nothing catches', async () => {
    const source = `${PROJECT}test/store/fixtures/unruly-worker.ts`;
    const { failure } = await poolWith().parse('throw in a callback');
    expect(failure).toMatch(/^crashed: RangeError/);
    expect(failure).toContain(placeOf(source, 'readUInt8'));
  });

  test('is ended when it waits for ever', async () => {
    expect((await poolWith({ elapsedMilliseconds: 200 }).parse('wait')).failure).toBe('took more than 0.2 s');
  });

  test('keeps what it had reported', async () => {
    const { media, failure } = await poolWith({ cpuMilliseconds: 100 }).parse('report, then loop');
    expect([media?.properties.size, failure]).toEqual([1, expect.stringContaining('processor time')]);
  });

  test('does not put the blame on a later file', async () => {
    const { parse } = poolWith();
    await parse('leave garbage');
    expect(await parse('trip over garbage')).toEqual({ media: { properties: expect.any(Map) } });
  });

  test('holds up no other file, and is killed when its device stops', async () => {
    const { parse, stop } = poolWith(NEVER);
    const file = join(folder({ pid: '' }), 'pid');
    const looping = parse('sign, then loop', file);
    const pid = await signature(file);
    expect((await parse('behave')).media).toBeDefined();
    stop();
    await expect(looping).rejects.toBe('stopped');
    await expect.poll(() => isRunning(pid), PATIENTLY).toBe(false);
  });

  test('does not outlive a device that is killed', async () => {
    const file = join(folder({ pid: '' }), 'pid');
    const limits = JSON.stringify({ ...PARSER_LIMITS, ...NEVER });
    const device = `
      const [, script, limits, file] = process.argv;
      const options = { stdio: ['ignore', 'inherit', 'ignore', 'pipe', 'ipc'], serialization: 'advanced' };
      const worker = require('child_process').fork(script, [limits], { ...options, execArgv: [] });
      worker.on('message', () => worker.send({ name: 'sign, then loop', bytes: Buffer.from(file) }));`;
    const child = spawn(process.execPath, ['-e', device, join(built, 'main.js'), limits, file]);
    // The worker shares this output, which therefore closes only when both have gone.
    const closed = new Promise((resolve) => child.on('close', (_, signal) => resolve(signal)));
    await signature(file).finally(() => child.kill('SIGKILL'));
    expect(await closed).toBe('SIGKILL');
  });

  test('is reported when it cannot start', async () => {
    expect((await poolWith({}, 'missing.js').parse('behave')).failure).toBe('crashed (status 1)');
  });
});

describe('a file that a library never finishes', () => {
  test('costs only its own tags, once, and a warning names it', async () => {
    const { device, initiator, warnings, at } = await hosted(FILES);
    const [second, third] = [await device.connect(), await device.connect()];
    const [bad, song] = (await initiator.handles()) as [number, number];
    const asking = Promise.all([initiator.objectInfo(bad), second.objectInfo(bad)]);
    expect(await third.objectProperty(song, ObjectProperty.Name)).toBe('Concert A');
    expect(await asking).toMatchObject([{ imagePixWidth: 0 }, { imagePixWidth: 0 }]);
    await expect(initiator.request(Operation.GetThumb, [bad])).rejects.toMatchObject(
      refusal(Response.NoThumbnailPresent),
    );
    expect(await initiator.download(bad)).toEqual(ENDLESS_HEIC);
    expect(warnings).toEqual([
      '"bad.heic" is served without its tags: its parser took more than 3 s of processor time',
    ]);

    writeFileSync(at('bad.heic'), MEDIA['photo.jpg']!);
    await expect.poll(async () => (await initiator.objectInfo(bad)).thumbPixWidth, PATIENTLY).toBe(160);
  });

  test('does not delay SIGTERM', async () => {
    const { child, ready, ended } = await serve(['--store', folder(FILES)]);
    const [first, second] = [await connect(ready.ptpip), await connect(ready.ptpip)];
    const [bad, song] = (await first.handles()) as [number, number];
    const asking = first.objectInfo(bad).catch(() => 'unanswered');
    await second.objectInfo(song);
    child.kill('SIGTERM');
    // A device that had waited for the limit would have warned.
    expect(await ended).toMatchObject({ status: 0, stderr: expect.not.stringContaining('bad.heic') });
    expect(await asking).toBe('unanswered');
  });
});

test('a program waits for a worker that is busy, and not for one that is idle', async () => {
  const input = `
    import { startDevice } from './dist/index.js';
    const device = await startDevice({ stores: [{ root: process.argv[2] }] });
    const initiator = await device.connect();
    console.log((await initiator.objectInfo(await initiator.find('a.jpg'))).thumbPixWidth);
    await device.stop();
    setTimeout(() => console.log('kept alive'), 20_000).unref();`;
  const args = ['--input-type=module', '-', folder({ 'a.jpg': MEDIA['photo.jpg']! })];
  expect(await run(process.execPath, args, { cwd: PROJECT, input })).toMatchObject({ status: 0, stdout: '160\n' });
});
