import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { machine, tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { buildLibusb } from '../../../src/transport/usb/native/libusb-build.ts';
import { buildParity, expectParity } from '../../libusb-parity/parity.ts';
import { launch } from '../../support/command.ts';
import { start as startDevice } from '../../support/devices.ts';
import { folder } from '../../support/folders.ts';
import { mockServer } from './mock-server.ts';

const SCENARIOS = join(import.meta.dirname, 'scenarios');
const WARNINGS = ['-Wall', '-Wextra', '-Wno-unused-parameter', '-Werror'];

const cache = mkdtempSync(join(tmpdir(), 'mtpsim-test-'));
vi.stubEnv('XDG_CACHE_HOME', cache);
afterAll(() => rmSync(cache, { recursive: true, force: true }));

describe.each(['address,undefined', 'thread'])('under -fsanitize=%s, the stand-in for libusb', (sanitizer) => {
  const program = join(cache, sanitizer);
  const flags = [`-fsanitize=${sanitizer}`, '-fno-sanitize-recover=all', '-O0', '-g', ...WARNINGS];
  let library: string;

  beforeAll(async () => {
    library = await buildLibusb({ flags });
    const sources = readdirSync(SCENARIOS).filter((file) => file.endsWith('.c'));
    execFileSync(
      'cc',
      [...flags, '-pthread', '-rdynamic', ...sources, `-L${library}`, '-lusb-1.0', '-ldl', '-o', program],
      { cwd: SCENARIOS },
    );
  });

  /** Older sanitizers crash where addresses are highly randomised. A container may forbid turning that off. */
  const fixedAddresses =
    spawnSync('setarch', [machine(), '-R', 'true']).status === 0 ? ['setarch', machine(), '-R'] : [];

  function start(scenario: string, address: string | undefined, executable = program) {
    const [command, ...args] = [...fixedAddresses, executable, scenario];
    return launch(command, args, { env: { PATH: process.env.PATH, LD_LIBRARY_PATH: library, MTPSIM_USBIP: address } });
  }

  async function pass(scenario: string, address: string | undefined) {
    const ended = await start(scenario, address).ended;
    expect(ended).toMatchObject({ stderr: '', status: 0, stdout: expect.stringMatching(/passed\n$/) });
    return ended.stdout;
  }

  test.each([
    ['lists a device with its bus, address, ports and speed', 'listing'],
    ['counts the users of the default context', 'default_context'],
    ['parses configurations, and one that breaks off', 'configurations'],
    ['parses the BOS and its capabilities', 'capabilities'],
    ['has the functions of later releases', 'later_functions'],
    ['reads strings as ASCII and as UTF-8', 'strings'],
    ['moves data of any size both ways, however the socket cuts it', 'sizes'],
    ['keeps the data of a transfer that times out', 'timeouts'],
    ['keeps the data of a cancelled transfer, and goes on working', 'cancel'],
    ['reports overflow, stall and bad transfers, and lets a callback clear a halt', 'failures'],
    ['ends transfers when the device is unplugged', 'unplug'],
    ['gives up on a server that sends more than was asked for', 'overlong_reply'],
    ['lets go of the transfers of a closed handle', 'close_in_flight'],
    ['tells the hot-plug callbacks that match of a replugging', 'hotplug'],
    ['serves many threads, with and without an event thread', 'threads'],
    ['keeps the events lock to one thread and wakes the waiters', 'event_locks'],
    ["works inside the program's own poll loop", 'own_loop'],
    ['goes on in a forked child after the parent closes the device', 'fork'],
    ['leaks no descriptor, to exec or at exit', 'close_on_exec'],
  ])('%s', async (_, scenario) => {
    await pass(scenario, (await mockServer()).address);
  });

  test('sends the standard requests, and gives up a setting at a reset or a release', async () => {
    const { address, log } = await mockServer();
    await pass('requests', address);
    expect(log).toEqual([
      'control 0009000000000000',
      'control 0009010000000000',
      'control 010b010001000000',
      'control 010b000001000000',
      'control 2303040000000000',
      'control 010b010001000000',
      'control 010b000001000000',
      'control 0201000081000000',
      'control 2164020100030300 616263',
    ]);
  });

  test('adds a zero-length packet and refuses a short one only when asked', async () => {
    const { address, log } = await mockServer();
    await pass('flags', address);
    expect(log).toEqual(['out 1024 and a zero-length packet', 'out 1024']);
  });

  test('never sends a transfer that was cancelled while it waited its turn', async () => {
    const { address, log } = await mockServer();
    await pass('cancel_while_sending', address);
    expect(log).toEqual([`out ${8 << 20}`]);
  });

  test('opens a device over TCP many times in a row, though an import is exclusive', async () => {
    await pass('exclusive_import', (await mockServer('tcp')).address);
  });

  test("gives a real kernel's results on MtpSim's server, where a killed process has left no claim", async () => {
    const parity = buildParity(folder(), [...flags, `-L${library}`]);
    const { device } = await startDevice();
    const { MTPSIM_USBIP } = await device.environment();
    const hold = async () => {
      const holder = start('hold_claim', MTPSIM_USBIP);
      await once(holder.child.stdout, 'data');
      return holder;
    };
    const killed = await hold();
    killed.child.kill('SIGKILL');
    await killed.ended;
    await expectParity(async (failure) => {
      await device.hostFailure(failure === 'interface-busy' ? 'none' : failure);
      if (failure === 'interface-busy') await hold();
      const ended = await start(failure, MTPSIM_USBIP, parity).ended;
      expect(ended).toMatchObject({ stderr: '', status: 0 });
      return ended.stdout;
    });
  });

  test.each([
    [undefined, 'Invalid argument'],
    [join(cache, 'absent'), 'No such file or directory'],
    [`/${'long'.repeat(30)}`, 'File name too long'],
  ])('finds no device, and logs why, with the address %#', async (address, cause) => {
    expect(await pass('no_devices', address)).toMatch(new RegExp(`cannot reach MTPSIM_USBIP.*${cause}`));
  });

  // Once is enough: it waits out the library's ten seconds of patience.
  if (sanitizer !== 'thread') {
    test('returns from a time-out even if the server answers nothing', async () => {
      await pass('frozen_server', (await mockServer()).address);
    });
  }
});
