import type { Command } from 'commander';
import { byName, describeQuirk } from '../../plugins/quirks/description.ts';
import { print } from '../common/terminal.ts';

const WIDTH = 100;
const INDENT = '    ';

const indented = (text: string): string =>
  text.replace(new RegExp(`(.{1,${WIDTH - INDENT.length}})(?: |$)`, 'g'), `${INDENT}$1\n`);

async function list({ json }: { readonly json?: boolean }): Promise<void> {
  const { BUILT_IN_QUIRKS } = await import('../../plugins/quirks/catalogue.ts');
  const descriptions = BUILT_IN_QUIRKS.map(describeQuirk).sort(byName);
  const paragraphs = descriptions.map(
    ({ name, summary, seenOn, usbOnly }) =>
      `${name}${usbOnly ? ' (USB only)' : ''}\n${indented(summary)}${indented(`Seen on: ${seenOn.join(', ')}`)}`,
  );
  print(json ? JSON.stringify(descriptions, null, 2) : paragraphs.join('\n').trimEnd());
}

export function addQuirks(program: Command): void {
  program
    .command('quirks')
    .description("list real devices' misbehaviours, which --quirk switches on")
    .option('--json', 'print a JSON array')
    .action(list);
}
