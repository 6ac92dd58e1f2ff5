import { once } from 'node:events';
import type { Command } from 'commander';
import { print } from '../common/terminal.ts';
import { printable } from '../common/text.ts';
import { runConsole } from '../control/console.ts';
import type { Endpoints } from '../control/controlled.ts';
import { type BusEntry, busEntry } from '../control/results.ts';
import { resolveSettings, type Settings } from '../device/settings.ts';
import { Simulator } from '../device/simulator.ts';
import { endpointKeyOf, TRANSPORT_DECLARATIONS } from '../transport/registry.ts';
import { type Address, formatAddress } from '../transport/transport.ts';
import { describeStore } from './describe.ts';
import { addDeviceFlags, COMMAND_DEFAULTS, type DeviceFlags, deviceOptions } from './device-flags.ts';
import { claimInstance } from './instance.ts';
import { conclude, writeJunit } from './report.ts';

/** By key in the ready line. */
const LABELS: Readonly<Record<string, string>> = {
  ...Object.fromEntries(TRANSPORT_DECLARATIONS.map((each) => [endpointKeyOf(each), each.label])),
  control: 'Control',
  ui: 'Page',
};

function endpointText(endpoint: unknown): string {
  if (typeof endpoint !== 'object' || endpoint === null) return String(endpoint);
  const { host, port, ...rest } = endpoint as Partial<Address>;
  const details = Object.entries(rest).map(([name, value]) => `${name} ${value}`);
  return [...(host !== undefined && port !== undefined ? [formatAddress({ host, port })] : []), ...details].join(', ');
}

function greeting(endpoints: Endpoints, { profile, stores }: Settings, added: readonly BusEntry[]): string {
  const lines = [
    `MtpSim is running: ${profile.manufacturer} ${profile.model} (profile ${profile.name})`,
    ...stores.map((store) => `  Store   ${describeStore(store)}`),
    ...added.map(
      ({ port, profile, serialNumber }) => `  Device  ${port}: profile ${profile}, serial number ${serialNumber}`,
    ),
    ...Object.entries(endpoints).map(
      ([name, endpoint]) => `  ${(LABELS[name] ?? name).padEnd(7)} ${endpointText(endpoint)}`,
    ),
  ];
  const ptpip = endpoints.ptpip as Address | undefined;
  // gphoto2 has no IPv6.
  const host = ptpip?.host.replace(/^(0\.0\.0\.0|::)$/, '127.0.0.1');
  if (ptpip && !host?.includes(':')) {
    lines.push(
      '',
      'Reach it with:',
      `  gphoto2 --camera "PTP/IP Camera" --port ptpip:${host}:${ptpip.port}:${ptpip.port} --list-files`,
    );
  }
  return [...lines, '', 'Q or Ctrl-C stops it, L lists its content, and ? lists the commands.']
    .map(printable)
    .join('\n');
}

/** Runs a device under its serial until someone stops it. */
export async function serveUntilStopped(settings: Settings, json: boolean, junit: string | undefined): Promise<void> {
  writeJunit(junit, []);
  const asked = new AbortController();
  const stop = (): void => asked.abort();
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.once(signal, stop);
  const instance = await claimInstance(settings.serial, stop);
  try {
    const simulator = await Simulator.start(settings);
    const { endpoints, commands, stopping } = simulator;
    const bus = simulator.bus.members.map(busEntry);
    if (bus.length > 1 && !settings.transports.includes('usbip'))
      settings.warn('an added device is on USB alone, so nothing can reach it; add usbip to --transport');
    const ready = {
      event: 'ready',
      pid: process.pid,
      serial: settings.serial,
      ...endpoints,
      ...(bus.length > 1 && { bus }),
    };
    print(json ? JSON.stringify(ready) : greeting(endpoints, settings, bus.slice(1)));
    void runConsole(commands, stopping);
    if (!asked.signal.aborted) await Promise.race([once(asked.signal, 'abort'), once(stopping, 'abort')]);
    await simulator.stop();
    process.exitCode = conclude(await simulator.report(), junit);
  } finally {
    await instance.close();
  }
}

export function addServe(program: Command): void {
  addDeviceFlags(
    program.command('serve', { isDefault: true }).description('run a device until it is stopped (the default)'),
  )
    .option('--json', 'print the ready line as JSON')
    .action(({ json = false, ...flags }: DeviceFlags & { readonly json?: boolean }) =>
      serveUntilStopped(resolveSettings(deviceOptions(flags), COMMAND_DEFAULTS), json, flags.junit),
    );
}
