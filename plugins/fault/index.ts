import { argument, command, type Plugin, parseInteger, plugin, type Undo } from 'mtpsim/plugin';
import { quote } from '../../src/internal.ts';
import { Rules } from './rules.ts';
import { VendorOperation, vendorOperations } from './vendor-operations.ts';

export type { FaultEntry } from './rules.ts';

export const faultPlugin: Plugin = plugin('fault', (device) => {
  const rules = new Rules(device, (code) => Object.values<number>(VendorOperation).includes(code));

  device.addCommand(
    command({
      name: 'fault',
      summary: 'Add a fault rule: OPERATION EFFECT [SELECTOR…]',
      arguments: { rule: argument.rest() },
      run: ({ rule }) => rules.add(rule),
    }),
  );
  device.addCommand(
    command({
      name: 'faults',
      summary: 'List the fault rules, with how often each has fired',
      run: () => rules.entries,
    }),
  );
  device.addCommand(
    command({
      name: 'clear',
      summary: 'Remove one fault rule, or all',
      arguments: { id: argument.optional(parseInteger) },
      run: ({ id }) => rules.clear(id),
    }),
  );
  device.on('reset', () => rules.clear());

  let offered: Undo[] = [];
  device.on('testInterface', (isOn) => {
    for (const withdraw of offered) withdraw();
    offered = isOn
      ? Object.entries(vendorOperations(device)).map(([name, definition]) => device.addOperation(name, definition))
      : [];
  });

  // It usually means a test that tested nothing.
  device.onStop(() => {
    for (const { hits, rule } of rules.entries)
      if (hits === 0) device.warn(`the fault rule ${quote(rule)} never fired`);
  });
});
