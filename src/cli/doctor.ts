import type { Command } from 'commander';
import { EnvironmentError } from '../common/errors.ts';
import { print } from '../common/terminal.ts';
import { printable } from '../common/text.ts';
import { TRANSPORT_DECLARATIONS } from '../transport/registry.ts';

async function checkLibusb(): Promise<string> {
  if (process.platform !== 'linux')
    throw new EnvironmentError('the libusb stand-in needs Linux; the command still gets PTP/IP');
  return `the libusb stand-in is built, in ${await (await import('../transport/usb/native/libusb-build.ts')).buildLibusb()}`;
}

async function checkUsbfs(): Promise<string> {
  const { workingSupervisor } = await import('../transport/usb/native/usbfs-build.ts');
  return `run --usbfs works, through ${await workingSupervisor()}`;
}

const CHECKS = [
  ...TRANSPORT_DECLARATIONS.filter(({ family }) => family === 'ptpip'),
  ...TRANSPORT_DECLARATIONS.filter(({ family }) => family === 'usb'),
  { name: 'run', check: checkLibusb },
  { name: 'usbfs', check: checkUsbfs },
];

async function doctor({ json }: { readonly json?: boolean }): Promise<void> {
  const findings: { transport: string; available: boolean; advice: string }[] = [];
  for (const { name: transport, check } of CHECKS) {
    try {
      findings.push({ transport, available: true, advice: await check() });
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
