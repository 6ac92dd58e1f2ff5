import { argument, command, type Plugin, parseInteger, plugin, type Undo } from 'mtpsim/plugin';
import { quote, registriesOf } from '../../src/internal.ts';
import { ActiveRules } from './active-rules.ts';
import { BUILT_IN_EFFECTS } from './catalogue.ts';
import { SETTINGS } from './parse-rule.ts';
import { VendorOperation, vendorOperations } from './vendor-operations.ts';

export type { FaultEntry } from './active-rules.ts';

export const faultPlugin: Plugin = plugin('fault', (device) => {
  const rules = new ActiveRules(device, (code) => Object.values<number>(VendorOperation).includes(code));
  const { faultEffects } = registriesOf(device);
  faultEffects.reserved = [...BUILT_IN_EFFECTS.map(({ name }) => name), ...SETTINGS];
  faultEffects.listener = { removed: ({ item }) => rules.clearThoseWith(item) };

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
      summary: "Remove one fault rule, or all but the profile's",
      arguments: { id: argument.optional(parseInteger) },
      run: ({ id }) => rules.clear(id),
    }),
  );
  rules.reset();
  device.on('reset', () => rules.reset());

  let undoOperations: Undo[] = [];
  device.on('testInterface', (isOn) => {
    for (const undo of undoOperations) undo();
    undoOperations = isOn
      ? Object.entries(vendorOperations(device)).map(([name, definition]) => device.addOperation(name, definition))
      : [];
  });

  // A rule that never fired usually means that the user's test tested nothing.
  device.onStop(() => {
    for (const { rule } of rules.unused) device.warn(`the fault rule ${quote(rule)} never fired`);
  });
});
