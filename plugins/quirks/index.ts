import { argument, command, type Plugin, parseFlag, plugin } from 'mtpsim/plugin';
import { parseQuirk } from '../../src/internal.ts';
import type { Switchboard } from './switchboard.ts';

export type { QuirkEntry } from './switchboard.ts';

export const quirksPlugin: Plugin = plugin('quirks', async (device) => {
  const initial = device.profile.quirks.map(parseQuirk);
  let switchboard: Switchboard | undefined;
  async function load(): Promise<Switchboard> {
    const module = await import('./switchboard.ts');
    switchboard ??= new module.Switchboard(device);
    return switchboard;
  }
  function switchOnInitial(): void {
    for (const name of initial) switchboard?.set(name, true);
  }

  device.addCommand(
    command({
      name: 'quirk',
      summary: "Switch a real device's misbehaviour on, or off",
      arguments: { name: argument.required(parseQuirk), state: argument.optional(parseFlag) },
      run: async ({ name, state = true }) => (await load()).set(name, state),
    }),
  );
  device.addCommand(
    command({
      name: 'quirks',
      summary: 'List every quirk, and whether it is on',
      run: async () => (await load()).entries,
    }),
  );
  device.on('reset', () => switchboard?.clear());
  device.on('restored', switchOnInitial);

  if (initial.length > 0) await load();
  switchOnInitial();
});
