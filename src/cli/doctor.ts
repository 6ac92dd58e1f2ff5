import type { Command } from 'commander';
import { EnvironmentError } from '../common/errors.ts';
import { instanceSocket, listenLocally } from '../common/local-socket.ts';
import { print } from '../common/terminal.ts';
import { printable } from '../common/text.ts';
import type { TransportName } from '../profile/config.ts';
import { listenTcp } from '../transport/tcp-listener.ts';
import { COMMAND_DEFAULTS } from './device-flags.ts';

async function tryPort(port: number, portOption: string): Promise<string> {
  await (await listenTcp({ host: undefined, port, portOption }, (socket) => socket.destroy())).close();
  return `port ${port} is free`;
}

/** Each says how it would run, or throws the EnvironmentError that starting it would. */
const CHECKS: Readonly<Record<TransportName | 'run', () => Promise<string>>> = {
  ptpip: () => tryPort(COMMAND_DEFAULTS.port, '--port'),
  async pipe() {
    const path = instanceSocket(`doctor-${process.pid}`, 'pipe');
    await (await listenLocally(path, { inUse: 'its pipe is in use' }, (socket) => socket.destroy())).close();
    return `it will be at ${instanceSocket('1', 'pipe')}`;
  },
  async serial() {
    const [, { autoDetect }] = await (await import('../transport/serial/port.ts')).loadSerialPackages();
    // Listing needs udev, and opening a port does not.
    const paths = (
      await autoDetect()
        .list()
        .catch(() => [])
    ).map(({ path }) => path);
    return `name a port with --serial-port${paths.length > 0 ? `: ${paths.join(', ')}` : '; none was found, but a pseudo-terminal will do'}`;
  },
  async bluetooth() {
    const { findController, whyUnreachable } = await import('../transport/bluetooth/controllers.ts');
    const controller = await findController();
    return whyUnreachable(controller) ?? `it will listen at ${controller.address}`;
  },
  async usbip() {
    const obstacle = (await import('../transport/usb/vhci.ts')).whyNoAttaching();
    const attaching = obstacle
      ? `it will not attach itself to this machine, as ${obstacle}`
      : 'it will attach itself to this machine';
    return `${await tryPort(COMMAND_DEFAULTS.usbipPort, '--usbip-port')}; ${attaching}`;
  },
  async gadget() {
    const plan = (await import('../transport/usb/gadget/machine.ts')).examineGadget(undefined);
    await (await import('../transport/usb/gadget/system.ts')).loadSystem();
    return plan;
  },
  async run() {
    if (process.platform !== 'linux')
      throw new EnvironmentError('the libusb stand-in needs Linux; the command still gets PTP/IP');
    return `the libusb stand-in is built, in ${await (await import('../transport/usb/libusb-build.ts')).buildLibusb()}`;
  },
};

async function doctor({ json }: { readonly json?: boolean }): Promise<void> {
  const findings: { transport: string; available: boolean; advice: string }[] = [];
  for (const [transport, examine] of Object.entries(CHECKS)) {
    try {
      findings.push({ transport, available: true, advice: await examine() });
    } catch (error) {
      if (!(error instanceof EnvironmentError)) throw error;
      findings.push({ transport, available: false, advice: error.message });
    }
  }
  const lines = findings.map(
    ({ transport, available, advice }) => `${transport.padEnd(10)} ${available ? 'yes' : 'no '}  ${printable(advice)}`,
  );
  print(json ? JSON.stringify(findings, null, 2) : lines.join('\n'));
}

export function addDoctor(program: Command): void {
  program
    .command('doctor')
    .description('say which transports this machine can run, and the remedy for the rest')
    .option('--json', 'print a JSON array')
    .action(doctor);
}
