import { InputError } from '../../common/errors.ts';
import { parseFlag } from '../../common/parse.ts';
import { resetStores } from '../../store/availability.ts';
import { parseTransports } from '../../transport/registry.ts';
import { parseHostFailure } from '../../transport/usb/bus/kernel-state.ts';
import { argument, type Command, command, usageOf } from '../command.ts';
import type { Controlled } from '../controlled.ts';
import { busEntry, type Status, storeEntry } from '../results.ts';

function status(device: Controlled): Status {
  const { profile, stores, connections } = device.responder;
  return {
    serial: device.serial,
    profile: profile.name,
    manufacturer: profile.manufacturer,
    model: profile.model,
    serialNumber: profile.serialNumber,
    plugged: device.isPlugged,
    locked: stores.locked,
    testInterface: device.hasTestInterface,
    polling: device.isPolling,
    transports: device.transportNames,
    endpoints: device.endpoints,
    stores: stores.all.map((storage) => storeEntry(stores.checkRoot(storage))),
    ...(device.bus.members.length > 1 && { bus: device.bus.members.map(busEntry) }),
    connections: [...connections].map(({ id, transport, peer, sessionId }) => ({
      id,
      transport,
      peer,
      session: sessionId ?? null,
    })),
  };
}

export const deviceCommands = (device: Controlled): Command[] => [
  command({
    name: 'status',
    summary: 'Show the device, its transports, stores and connections',
    run: () => status(device),
  }),
  command({
    name: 'unplug',
    summary: 'Leave every transport, as when the cable is pulled',
    run: () => device.unplug(),
  }),
  command({ name: 'plug', summary: 'Come back on the transports', run: () => device.plug() }),
  command({
    name: 'restart',
    summary: 'Unplug and plug in again. The content stays',
    run: () => device.unplug().then(() => device.plug()),
  }),
  command({
    name: 'host-failure',
    summary: 'Keep USB programs from the device (permission-denied, interface-busy, kernel-driver), or stop (none)',
    arguments: { name: argument.optional(parseHostFailure) },
    run({ name }) {
      if (name) device.hostFailure = name;
      return { hostFailure: device.hostFailure };
    },
  }),
  command({
    name: 'transport',
    summary: 'Switch to other transports, or show the present ones',
    arguments: { names: argument.optional(parseTransports) },
    async run({ names }) {
      if (names?.length === 0) throw new InputError('transport needs at least one name');
      if (names) await device.useTransports(names);
      return { transports: device.transportNames, ...device.endpoints };
    },
  }),
  command({
    name: 'control',
    summary: 'Turn the test interface on or off: the control pipe and the vendor operations',
    arguments: { state: argument.required(parseFlag) },
    async run({ state }) {
      await device.setTestInterface(state);
      return { control: device.endpoints.control ?? null };
    },
  }),
  command({
    name: 'poll',
    summary: 'Spin instead of sleeping between requests, or stop. Default: the opposite of now',
    arguments: { state: argument.optional(parseFlag) },
    run({ state = !device.isPolling }) {
      device.isPolling = state;
      return { polling: state };
    },
  }),
  command({
    name: 'reset',
    summary: 'Clear faults, ephemeral changes and the history; restore the quirks; unlock, insert and plug in',
    async run() {
      const { hooks, stores, properties, extensions } = device.responder;
      hooks.emit('reset');
      device.hostFailure = 'none';
      await extensions.halt();
      resetStores(stores);
      properties.reset();
      await extensions.reset();
      device.history.clear();
      const actions: (() => unknown)[] = [];
      hooks.emit('restored', (action) => actions.push(action));
      await device.plug();
      for (const action of actions) await action();
    },
  }),
  // Stops the device after the reply has been written.
  command({ name: 'quit', summary: 'Stop the device', run: () => void setImmediate(() => device.stop()) }),
  command({
    name: 'help',
    summary: 'List the commands, or describe one',
    arguments: { command: argument.optional() },
    run({ command: name }) {
      const chosen = name === undefined ? device.commands.all : [device.commands.find(name)];
      return chosen.map((each) => ({ usage: usageOf(each), summary: each.summary }));
    },
  }),
];
