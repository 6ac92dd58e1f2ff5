import type { Command } from 'commander';
import { print } from '../common/terminal.ts';
import { warnOnStandardError } from '../device/settings.ts';
import { loadProfile, shippedProfileNames } from '../profile/load-profile.ts';
import { usbId } from './describe.ts';

function list({ json }: { readonly json?: boolean }): void {
  const rows = shippedProfileNames().map((name) => {
    const profile = loadProfile({ name, folder: '.' }, warnOnStandardError);
    const { description, manufacturer, model } = profile;
    return { name, description, manufacturer, model, usb: usbId(profile) };
  });
  const width = Math.max(...rows.map(({ name }) => name.length));
  const table = rows.map(({ name, usb, description }) => `${name.padEnd(width)}  ${usb}  ${description}`);
  print(json ? JSON.stringify(rows, null, 2) : table.join('\n'));
}

export function addProfiles(program: Command): void {
  program
    .command('profiles')
    .description('list the shipped profiles')
    .option('--json', 'print a JSON array')
    .action(list);
}
