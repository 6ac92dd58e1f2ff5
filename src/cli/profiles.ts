import type { Command } from 'commander';
import { print, printError } from '../common/terminal.ts';
import { warnOnStandardError } from '../device/settings.ts';
import { matcher, tableOf } from '../profile/catalog/search.ts';
import { listProfiles } from '../profile/load-profile.ts';

function list(words: readonly string[], { json }: { readonly json?: boolean }): void {
  const matchers = words.map(matcher);
  const rows = listProfiles(warnOnStandardError).filter((row) => matchers.every((matches) => matches(row)));
  if (json) print(JSON.stringify(rows, null, 2));
  else if (rows.length > 0) print(tableOf(rows).join('\n'));
  else printError('mtpsim: no profile matches; `mtpsim catalog add` imports more devices');
}

export function addProfiles(program: Command): void {
  program
    .command('profiles')
    .description("list or search the shipped profiles and your catalogue's")
    .argument('[word...]', 'list only those with every word in their name, USB ID or model; * and ? make a pattern')
    .option('--json', 'print a JSON array')
    .action(list);
}
