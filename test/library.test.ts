import { once } from 'node:events';
import { readdirSync, symlinkSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import {
  connect,
  Event,
  generatedBytes,
  InputError,
  LinkError,
  Operation,
  Response,
  startDevice,
} from '../src/index.ts';
import { PROJECT, run } from './support/command.ts';
import { start } from './support/devices.ts';
import { folder } from './support/folders.ts';

/** A program's folder, with this package installed. */
function dependent(files: Record<string, string>) {
  const root = folder({ ...files, 'node_modules/': '' });
  symlinkSync(PROJECT, join(root, 'node_modules/mtpsim'));
  return root;
}

test('with no transport, opens no socket, leaves no file, and lets the process end', async () => {
  const cwd = dependent({
    'main.mjs': `
      import { createHook } from 'node:async_hooks';
      import { startDevice } from 'mtpsim';
      const sockets = [];
      const hook = createHook({ init: (id, type) => /TCP|UDP|PIPE/.test(type) && sockets.push(type) }).enable();
      const device = await startDevice({ profile: 'android-phone', files: { 'Download/a.txt': 'hello' } });
      const initiator = await device.connect();
      await initiator.upload('b.txt', 'scratch');
      const text = String(await initiator.download(await initiator.find('Download/a.txt')));
      await device.stop();
      hook.disable();
      console.log(JSON.stringify({ text, sockets }));`,
  });
  const home = folder();
  const env = { HOME: home, TMPDIR: home, XDG_RUNTIME_DIR: home };
  expect(await run(process.execPath, ['main.mjs'], { cwd, env })).toMatchObject({
    status: 0,
    stdout: '{"text":"hello","sockets":[]}\n',
    stderr: '',
  });
  expect(readdirSync(home)).toEqual([]);
  expect(readdirSync(cwd).sort()).toEqual(['main.mjs', 'node_modules']);
});

test('its type declarations serve a strict outside program', async () => {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    module: 'nodenext',
    types: ['node'],
    typeRoots: [`${PROJECT}node_modules/@types`],
  };
  const cwd = dependent({
    'tsconfig.json': JSON.stringify({ compilerOptions, files: ['main.mts'] }),
    'main.mts': `
      import { connect, startDevice } from 'mtpsim';
      const device = await startDevice({ transport: 'ptpip', stores: [{ capacity: '1GB' }] });
      const info = await (await connect(device.ptpip)).deviceInfo();
      export const model: string = info.model;
      // @ts-expect-error
      export const wrong: number = info.model;
      // @ts-expect-error
      await startDevice({ profil: 'camera' });`,
  });
  const tsc = `${PROJECT}node_modules/typescript/bin/tsc`;
  expect(await run(process.execPath, [tsc], { cwd })).toMatchObject({ status: 0, stdout: '' });
});

test.each([
  [{ profil: 'camera' }, 'unknown option "profil"; did you mean profile?'],
  [{ stores: [{ capacity: 'lots' }] }, 'capacity "lots" is not a size'],
  [{ files: { '../a': '' } }, '".." is not a name'],
])('refuses the options %j', async (options, message) => {
  const error = await startDevice(options as object).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain(message);
});

test('connect says what to do about a device that does not listen', async () => {
  await expect(connect((await start()).device.ptpip)).rejects.toThrow("start the device with transport: 'ptpip'");
});

test('connect says when the other end does not speak PTP/IP', async () => {
  const server = createServer((socket) => socket.resume().end('HTTP/1.1 400 Bad Request\r\n\r\n')).listen(
    0,
    '127.0.0.1',
  );
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await expect(connect(`ptpip://127.0.0.1:${port}`)).rejects.toThrow('it does not speak PTP/IP');
});

describe.each(['in memory', 'over TCP'])('the initiator, %s,', (route) => {
  async function open() {
    const { device } = await start({ transport: 'ptpip', files: { huge: { size: '1TiB' } } });
    const initiator = await (route === 'in memory' ? device.connect() : connect(device.ptpip));
    return { device, initiator, huge: await initiator.find('huge') };
  }

  test('streams into a sink, cancels, and carries on', async () => {
    const { initiator, huge } = await open();
    const controller = new AbortController();
    let first;
    const write = (chunk: Uint8Array) => {
      first ??= Buffer.from(chunk);
      controller.abort();
    };
    const { code } = await initiator.transact(Operation.GetObject, [huge], {
      sink: { write },
      signal: controller.signal,
    });
    expect(code).toBe(Response.TransactionCancelled);
    expect(first.equals(generatedBytes('huge', 0, first.length))).toBe(true);
    expect(await initiator.handles()).toEqual([huge]);
  });

  test.each(['start', 'write'])("rejects with the error that its sink's %s throws", async (method) => {
    const { initiator, huge } = await open();
    const sink = { write() {}, [method]: () => expect.unreachable('disk full') };
    await expect(initiator.request(Operation.GetObject, [huge], { sink })).rejects.toThrow('disk full');
  });

  test('carries on after a request that cannot be encoded', async () => {
    const { device, initiator, huge } = await open();
    await expect(initiator.transact(Operation.GetObjectInfo, [-1])).rejects.toThrow(RangeError);
    expect(await initiator.handles()).toEqual([huge]);
    await expect(initiator.transact(Operation.GetObjectInfo, [-1])).rejects.toThrow(RangeError);
    await device.stop();
    await initiator.closed;
  });

  test('hears of changes by others, and of the end of the device', async () => {
    const { device, initiator } = await open();
    const handle = await (await device.connect()).upload('a.txt', 'hello');
    expect((await initiator.nextEvent(Event.ObjectAdded)).params).toEqual([handle]);
    await device.stop();
    await initiator.closed;
    await expect(initiator.deviceInfo()).rejects.toThrow(LinkError);
  });
});
