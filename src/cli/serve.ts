import type { Command } from 'commander';
import { printable } from '../common/text.ts';
import { Device } from '../device/device.ts';
import { resolveSettings, type Settings } from '../device/settings.ts';
import { formatAddress } from '../transport/transport.ts';
import { describeStore } from './describe.ts';
import { addDeviceFlags, COMMAND_DEFAULTS, type DeviceFlags, deviceOptions } from './device-flags.ts';

function greeting({ ptpip }: Device, { profile, stores }: Settings): string {
  const lines = [
    `MtpSim is running: ${profile.manufacturer} ${profile.model} (profile ${profile.name})`,
    ...stores.map((store) => `  Store   ${describeStore(store)}`),
  ];
  if (ptpip) lines.push(`  PTP/IP  ${formatAddress(ptpip)}`);
  // gphoto2 has no IPv6.
  const host = ptpip?.host.replace(/^(0\.0\.0\.0|::)$/, '127.0.0.1');
  if (ptpip && !host?.includes(':')) {
    lines.push(
      '',
      'Reach it with:',
      `  gphoto2 --camera "PTP/IP Camera" --port ptpip:${host}:${ptpip.port}:${ptpip.port} --list-files`,
    );
  }
  return [...lines, '', 'Ctrl-C stops it.'].map(printable).join('\n');
}

async function serve({ json, ...flags }: DeviceFlags & { readonly json?: boolean }): Promise<void> {
  const settings = resolveSettings(deviceOptions(flags), COMMAND_DEFAULTS);
  const interrupted = new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, resolve);
  });
  const device = await Device.start(settings);
  const ready = { event: 'ready', pid: process.pid, serial: device.serial, ptpip: device.ptpip };
  console.log(json ? JSON.stringify(ready) : greeting(device, settings));
  await interrupted;
  await device.stop();
}

export function addServe(program: Command): void {
  addDeviceFlags(
    program.command('serve', { isDefault: true }).description('run a device until it is stopped (the default)'),
  )
    .option('--json', 'print the ready line as JSON')
    .action(serve);
}
