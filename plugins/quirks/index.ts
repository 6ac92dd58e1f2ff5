import { argument, command, type Plugin, parseFlag, plugin, type Quirk } from 'mtpsim/plugin';
import { findQuirk, foldName, messageOf, QUIRK_NAMES, type Registered, registriesOf } from '../../src/internal.ts';
import type { ActiveQuirks } from './active-quirks.ts';

export type { QuirkEntry } from './description.ts';

export const quirksPlugin: Plugin = plugin('quirks', async (device) => {
  const added = registriesOf(device).quirks;
  const initialNames = device.profile.quirks.map(foldName);
  const isInitial = ({ item }: Registered<Quirk>): boolean => initialNames.includes(foldName(item.name));
  const parseName = (text: string): string => findQuirk(text, [...QUIRK_NAMES, ...added.items.map(({ name }) => name)]);

  // The catalogue is loaded on first use, so that a device with no quirks starts faster.
  let active: ActiveQuirks | undefined;
  async function load(): Promise<ActiveQuirks> {
    const module = await import('./active-quirks.ts');
    active ??= new module.ActiveQuirks(device);
    return active;
  }

  function switchOnInitial(): void {
    for (const entry of active?.known.filter(isInitial) ?? []) {
      try {
        active?.switchOn(entry);
      } catch (error) {
        // One plug-in's broken quirk must not leave the later ones off.
        device.warn(messageOf(error));
      }
    }
  }

  device.addCommand(
    command({
      name: 'quirk',
      summary: "Switch a real device's misbehaviour on, or off",
      arguments: { name: argument.required(parseName), state: argument.optional(parseFlag) },
      async run({ name, state = true }) {
        const quirks = await load();
        const entry = quirks.known.find(({ item }) => item.name === name);
        if (!entry) throw new Error(`the catalogue lacks ${name}`);
        if (state) quirks.switchOn(entry);
        else quirks.switchOff(entry.item);
        return quirks.entryOf(entry.item);
      },
    }),
  );
  device.addCommand(
    command({
      name: 'quirks',
      summary: 'List every quirk, and whether it is on',
      run: async () => (await load()).entries,
    }),
  );
  device.on('reset', () => active?.switchAllOff());
  device.on('restored', switchOnInitial);

  added.reserved = QUIRK_NAMES;
  added.listener = {
    added: (entry) => isInitial(entry) && active?.switchOn(entry),
    removed: ({ item }) => active?.switchOff(item),
  };
  if (initialNames.length > 0) await load();
  switchOnInitial();
});
