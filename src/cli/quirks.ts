import type { Command } from 'commander';
import { print } from '../common/terminal.ts';

const WIDTH = 100;
const INDENT = '    ';

const indented = (text: string): string =>
  text.replace(new RegExp(`(.{1,${WIDTH - INDENT.length}})(?: |$)`, 'g'), `${INDENT}$1\n`);

async function list({ json }: { readonly json?: boolean }): Promise<void> {
  const { DESCRIPTIONS } = await import('../../plugins/quirks/catalogue.ts');
  const paragraphs = DESCRIPTIONS.map(
    ({ name, summary, seenOn, usbOnly }) =>
      `${name}${usbOnly ? ' (USB only)' : ''}\n${indented(summary)}${indented(`Seen on: ${seenOn.join(', ')}`)}`,
  );
  print(json ? JSON.stringify(DESCRIPTIONS, null, 2) : paragraphs.join('\n').trimEnd());
}

export function addQuirks(program: Command): void {
  program
    .command('quirks')
    .description("list real devices' misbehaviours, which --quirk switches on")
    .option('--json', 'print a JSON array')
    .action(list);
}
