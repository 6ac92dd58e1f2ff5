import { join } from 'node:path';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { addDeviceFlags, COMMAND_DEFAULTS, deviceOptions } from '../../src/cli/device-flags.ts';
import { resolveSettings } from '../../src/device/settings.ts';
import { folder } from '../support/folders.ts';

const optionsOf = (...words: string[]) =>
  deviceOptions(addDeviceFlags(new Command('serve')).parse(words, { from: 'user' }).opts());

test("flags become the library's options, without those that only the command has", () => {
  const words = '--config a.ini --store a --store b --port 0x10 --control --no-control --no-announce --junit a.xml';
  expect(optionsOf(...words.split(' '))).toEqual({
    config: 'a.ini',
    stores: ['a', 'b'],
    port: 16,
    control: false,
    announce: false,
  });
});

test('a flag beats its INI key, which beats the default, and quirks add up', () => {
  const root = folder({ 'a.ini': '[Device]\nWatch=poll\nQuirks=own-parent\n[SerialTransport]\nBaudRate=9600' });
  const options = optionsOf('--config', join(root, 'a.ini'), '--baud-rate', '300', '--quirk', 'root-listing-refused');
  expect(resolveSettings(options, COMMAND_DEFAULTS)).toMatchObject({
    baudRate: 300,
    watch: 'poll',
    port: 15740,
    seed: 0,
    profile: { quirks: ['own-parent', 'root-listing-refused'] },
  });
});

test('a bad number is named by its flag on the command line, and in words in the library', () => {
  expect(() => optionsOf('--usbip-port', '70000')).toThrow('--usbip-port "70000" is out of range');
  expect(() => resolveSettings({ usbipPort: 70_000 }, COMMAND_DEFAULTS)).toThrow('the USB/IP port "70000" is out of');
});
