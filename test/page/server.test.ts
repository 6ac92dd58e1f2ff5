import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Ring } from '../../plugins/browser/ring.ts';
import { generatedBytes } from '../../src/index.ts';
import { command, plugin } from '../../src/plugin.ts';
import { PROJECT } from '../support/command.ts';
import { filesIn, folder } from '../support/folders.ts';
import { begin, withPage } from './support.ts';

const news = (cursor = { row: 0, change: -1, tick: -1 }) => `news?${new URLSearchParams(cursor as never)}`;

test('a ring keeps only its latest items, under their first numbers', () => {
  const ring = new Ring<string>(3);
  for (const item of 'abcde') ring.push(item);
  expect([ring.slice(0), ring.slice(3, 4), ring.slice(9), ring.get(1), ring.get(2)]).toEqual([
    [...'cde'],
    ['d'],
    [],
    undefined,
    'c',
  ]);
  ring.clear();
  ring.push('f');
  expect([ring.slice(0), ring.start]).toEqual([['f'], 5]);
});

test('a file of several pieces goes up and comes down unchanged', async () => {
  const body = Buffer.from(generatedBytes('x', 0, 1_300_001));
  const { get, json } = await withPage();
  const { handle } = await json('content?folder=0:&name=x.bin', { method: 'PUT', body });
  expect((await get(`content?handle=${handle}`)).bytes.equals(body)).toBe(true);
});

test('an upload replaces a file only when told to', async () => {
  const root = folder({ 'a.txt': 'old' });
  const { get } = await withPage({ stores: [root] });
  expect((await get('content?folder=0:&name=a.txt', { method: 'PUT', body: 'new' })).status).toBe(400);
  expect(filesIn(root)).toEqual({ 'a.txt': 'old' });
  await get('content?folder=0:&name=a.txt&replace=1', { method: 'PUT', body: 'new' });
  expect(filesIn(root)).toEqual({ 'a.txt': 'new' });
});

test('an upload that is cut short leaves nothing behind', async () => {
  const [root, scratch] = [folder(), folder()];
  const { page } = await withPage({ stores: [root] });
  vi.stubEnv('TMPDIR', scratch);
  onTestFinished(() => void vi.unstubAllEnvs());
  const sent = request(`${page}content?folder=0:&name=a`, { method: 'PUT', headers: { 'Content-Length': 100 } });
  sent.on('error', () => {}).write('half');
  await expect.poll(() => readdirSync(scratch), { timeout: 60_000 }).toHaveLength(1);
  sent.destroy();
  await expect.poll(() => readdirSync(scratch), { timeout: 60_000 }).toEqual([]);
  expect(filesIn(root)).toEqual({});
});

test('a download that nobody reads holds up neither the device nor its stopping, and fails if its file changes', async () => {
  const { device, page } = await withPage({ generate: ['a.bin 1TB', 'b.bin 1TB'], stores: [{ capacity: '4TB' }] });
  const [a, b] = await device.ls();
  const [changing] = [
    await begin(page, `content?handle=${a!.handle}`),
    await begin(page, `content?handle=${b!.handle}`),
  ];
  expect(await (await device.connect()).handles()).toHaveLength(2);
  await device.command('add a.bin short replace=1');
  await expect(buffer(changing)).rejects.toThrow('aborted');
  await device.stop();
});

test('news tells of each object that changed, once and as it is now', async () => {
  const { device, json } = await withPage({ files: { 'dir/a.txt': 'a', 'b.txt': 'b' } });
  const [b, dir, a] = await device.ls(undefined, { recursive: true });
  const { cursor, objects } = await json(news());
  expect(objects).toBeNull();
  for (const line of ['rm dir/a.txt', 'mv b.txt c.txt', 'mv c.txt dir']) await device.command(line);
  expect((await json(news(cursor))).objects).toEqual([
    { handle: a!.handle },
    { handle: b!.handle, now: { parent: dir!.handle, entry: { ...b, path: 'dir/c.txt' } } },
  ]);
});

test.each(['reset', 'renumber'])('news asks for a new listing after %s', async (line) => {
  const renumbering = plugin('renumbering', (device) =>
    device.addCommand(command({ name: 'renumber', summary: '', run: () => device.renumberObjects() })),
  );
  const { device, json } = await withPage({ plugins: [renumbering] });
  await device.command('add a.txt');
  const { cursor } = await json(news());
  await device.command(line);
  expect((await json(news(cursor))).objects).toBeNull();
});

test('a tab that is far behind gets the latest 100,000 rows, a part at a time', async () => {
  const { device, json } = await withPage();
  const initiator = await device.connect();
  for (let count = 1; count <= 100_010; count++) {
    await device.command('event', ['0xC001', count]);
    initiator.events.length = 0;
  }
  const { rows, oldestRow, hasMore } = await json(news());
  expect([rows.length, rows[0].params, oldestRow, hasMore]).toEqual([2000, [11], 11, true]);
});

test('old data makes room for new, and its rows stay', async () => {
  const { device, json } = await withPage({ generate: 'a.bin 40KB' });
  const initiator = await device.connect();
  const [handle] = await initiator.handles();
  for (let count = 0; count < 1100; count++) await initiator.download(handle!);
  const [oldest, newest] = [await json('row?number=2'), await json('row?number=1101')];
  expect([oldest.operation, oldest.data]).toEqual(['GetObject', undefined]);
  expect(newest.data).toBe(Buffer.from(generatedBytes('a.bin', 0, 32 * 1024)).toString('hex'));
});

test('the saved JSON Lines are those that a trace file gets', async () => {
  const home = folder();
  const { device, get } = await withPage({ generate: 'a.bin 2KB', traceFile: `${home}/trace.jsonl` });
  await device.command('trace data on');
  const initiator = await device.connect();
  await initiator.download(await initiator.find('a.bin'));
  await device.command('event StoreFull 1');
  const saved = (await get('trace.jsonl')).text;
  expect(saved).toContain('"StoreFull"');
  expect(saved).toBe(filesIn(home)['trace.jsonl']);
});

test('cat gives the thumbnail that an initiator gets, and ls a folder itself', async () => {
  const { device } = await withPage({ stores: [{ root: `${PROJECT}stores/sample`, mode: 'ephemeral' }] });
  const initiator = await device.connect();
  const path = 'DCIM/100MTPSM/IMG_0001.JPG';
  const { data } = await initiator.request(0x100a, [await initiator.find(path)]);
  expect(await device.command('cat', { path, thumbnail: true })).toEqual({
    size: data.length,
    base64: data.toString('base64'),
  });
  expect(await device.command('cat README.txt thumbnail=1')).toEqual({ size: 0, base64: '' });
  expect(await device.command('ls DCIM self=1')).toMatchObject([{ path: 'DCIM', folder: true }]);
});
