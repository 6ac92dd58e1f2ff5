import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { listen } from '../../plugins/browser/address.ts';
import { mtpsim, PROJECT, serve } from '../support/command.ts';
import { start } from '../support/devices.ts';
import { filesIn, folder } from '../support/folders.ts';
import { ask, posting, withPage } from './support.ts';

const ADDRESS = /^http:\/\/127\.0\.0\.1:\d+\/[\da-f]{32}\/$/;
const files = { 'a.txt': 'a' };

test('there is no page unless it is asked for, by the option or as a plug-in', async () => {
  expect((await start()).device.ui).toBeUndefined();
  expect((await start({ plugins: ['browser'] })).device.ui).toMatch(ADDRESS);
});

test('the address has a token that the seed does not decide', async () => {
  const [first, second] = [await withPage({ seed: 1 }), await withPage({ seed: 1 })];
  expect(first.page).toMatch(ADDRESS);
  expect(new URL(first.page).pathname).not.toBe(new URL(second.page).pathname);
});

test('the page stays on loopback when the transports do not', async () => {
  const { get, page } = await withPage({ host: '0.0.0.0' });
  expect((await get('')).status).toBe(200);
  // A listener on every address would make this one impossible.
  if (process.platform !== 'linux') return;
  const beside = createServer().listen(Number(new URL(page).port), '127.0.0.2');
  onTestFinished(() => void beside.close());
  await once(beside, 'listening');
});

test('without the token nothing is served and nothing changes', async () => {
  const { device, get, page } = await withPage({ files });
  const token = new URL(page).pathname.slice(1, -1);
  for (const prefix of ['', '/', `/${'0'.repeat(32)}`, `/${token.slice(0, -1)}`, `/${token}0`]) {
    for (const path of ['', 'main.js', 'vocabulary', 'content?handle=1', 'trace.jsonl'])
      expect((await get(`${prefix}/${path}`)).status).toBe(403);
    expect((await get(`${prefix}/command`, posting('rm', { path: 'a.txt' }))).status).toBe(403);
  }
  expect(await device.ls()).toHaveLength(1);
});

test.each([
  { Host: 'other.example' },
  { Host: '127.0.0.1.other.example' },
  { Host: 'localhost.other.example:80' },
  { Origin: 'http://other.example' },
  { Origin: 'http://127.0.0.1:1' },
  { Origin: 'null' },
])('a request with %o is refused, token or not', async (headers) => {
  const { device, get } = await withPage({ files });
  expect((await get('command', { ...posting('rm', { path: 'a.txt' }), headers })).status).toBe(403);
  expect((await get('', { headers })).status).toBe(403);
  expect((await get('/nonce', { headers })).status).toBe(403);
  expect(await device.ls()).toHaveLength(1);
});

test('the page works as localhost, through a forwarded port', async () => {
  const { json } = await withPage();
  const headers = { Host: 'localhost:9000', Origin: 'http://localhost:9000' };
  expect(await json('command', { ...posting('status'), headers })).toMatchObject({ profile: 'generic' });
});

test('every answer forbids other sources, inline scripts, framing and sniffing', async () => {
  const { get } = await withPage();
  for (const path of ['', 'main.js', 'vocabulary', 'missing', '/']) {
    const { headers } = await get(path);
    expect(headers['content-security-policy']).toMatch(
      /^default-src 'none'; script-src 'self';.*frame-ancestors 'none'/,
    );
    expect(headers['content-security-policy']).not.toMatch(/unsafe|\*|https?:/);
    expect(headers).toMatchObject({ 'x-content-type-options': 'nosniff', 'referrer-policy': 'no-referrer' });
  }
});

test('an object is only ever a download, under its own name', async () => {
  const { device, get } = await withPage({ files: { 'a"b\r\nX: é(1).html': '<h1>hello</h1>' } });
  const [{ handle }] = await device.ls();
  const { headers, text } = await get(`content?handle=${handle}`);
  expect(text).toBe('<h1>hello</h1>');
  expect(headers).toMatchObject({
    'content-type': 'application/octet-stream',
    'content-disposition': "attachment; filename*=UTF-8''a%22b%0D%0AX%3A%20%C3%A9%281%29.html",
    'content-security-policy': "default-src 'none'; sandbox",
    'x-content-type-options': 'nosniff',
  });
});

test.each(['../plugin.js', '..%2fplugin.js', 'constructor', 'command'])('%s is not found', async (path) => {
  expect((await (await withPage()).get(path)).status).toBe(404);
});

test.each(['folder=0:&name=..', 'folder=0:&name=..%2Fx', 'folder=0:&name=a%5Cb', 'folder=..&name=x', 'folder=0:'])(
  'an upload to %s is refused',
  async (query) => {
    const outer = folder({ 'store/': '' });
    const { get } = await withPage({ stores: [join(outer, 'store')] });
    expect((await get(`content?${query}`, { method: 'PUT', body: 'x' })).status).toBe(400);
    expect(filesIn(outer)).toEqual({});
  },
);

test.each([
  ['{', 400, 'a command is JSON'],
  ['null', 400, 'a command is JSON'],
  ['{"name":"status","params":3}', 400, 'a command is JSON'],
  ['{"name":"stats"}', 400, 'did you mean status?'],
])('the command %s is answered with its cause', async (body, status, cause) => {
  const { get } = await withPage();
  expect(await get('command', { method: 'POST', body })).toMatchObject({
    status,
    text: expect.stringContaining(cause),
  });
});

test('a command that is too large is refused before it is read', async () => {
  const { get } = await withPage();
  expect((await get('command', { method: 'POST', headers: { 'Content-Length': '9000000' } })).status).toBe(413);
});

test('--ui puts the address in the ready line; the next run has the same port and a new token', async () => {
  const state = folder();
  const runOnce = async () => {
    const { ready, child, ended } = await serve(['--ui'], { env: { XDG_STATE_HOME: state } });
    const { key } = JSON.parse((await ask(ready.ui, 'vocabulary')).text);
    child.kill();
    expect((await ended).status).toBe(0);
    return { key, url: new URL(ready.ui) };
  };
  const [first, second] = [await runOnce(), await runOnce()];
  expect(second.url.href).toMatch(ADDRESS);
  expect(second.url.port).toBe(first.url.port);
  expect(second.url.pathname).not.toBe(first.url.pathname);
  const [memory] = readdirSync(join(state, 'mtpsim'));
  expect(statSync(join(state, 'mtpsim', memory!)).mode & 0o077).toBe(0);

  // Whoever has the old port may have talked to old tabs.
  const squatter = createServer().listen(Number(first.url.port), '127.0.0.1');
  onTestFinished(() => void squatter.close());
  await once(squatter, 'listening');
  expect((await runOnce()).key).not.toBe(first.key);
});

test('npm start turns the page on', async () => {
  const [, , ...flags] = JSON.parse(readFileSync(`${PROJECT}package.json`, 'utf8')).scripts.start.split(' ');
  const { ready } = await serve(flags);
  expect((await ask(ready.ui, '')).text).toContain('<title>MtpSim</title>');
});

test('run gives the address on standard error, and leaves standard output to its command', async () => {
  const { status, stdout, stderr } = await mtpsim(['run', '--ui', '--', process.execPath, '-p', '1']);
  expect({ status, stdout }).toEqual({ status: 0, stdout: '1\n' });
  expect(/the page is at (.*)/.exec(stderr)?.[1]).toMatch(ADDRESS);
});

test.each(['', 'null', '{"version":1,"port":99999,"key":"00000000000000000000000000000000"}'])(
  'a remembered address of %j is replaced',
  async (text) => {
    const memory = join(folder({ memory: text }), 'memory');
    const server = createHttpServer();
    onTestFinished(() => void server.close());
    const { port, key } = await listen(server, memory);
    expect(JSON.parse(readFileSync(memory, 'utf8'))).toEqual({ version: 1, port, key });
  },
);
