/** What follows the class requests Cancel (0x64) and Device Reset (0x66). */
import {
  ClassRequest,
  ContainerType,
  Endpoint,
  Event,
  Operation,
  type PluginConnection,
  type Quirk,
  type QuirkContext,
  type UsbPort,
  type UsbResult,
  type UsbTransfer,
} from 'mtpsim/plugin';
import { perLink } from '../per-link.ts';
import { blockTransfers, headerOf, isBulk, isClassRequest } from './transfers.ts';

const DOWNLOADS: readonly number[] = [Operation.GetObject, Operation.GetPartialObject, Operation.GetPartialObject64];
const WEDGING_CHANCE = 0.1;

/** Calls `listener` for each successful transfer, before the host gets the result. */
function afterTransfers(
  context: QuirkContext,
  listener: (transfer: UsbTransfer, port: UsbPort, result: UsbResult) => void,
): void {
  context.onSwitchOff(
    context.device.on('usb', (transfer, result, port) => result?.status === 'ok' && listener(transfer, port, result)),
  );
}

/** Blocks commands from `close` until `open`, or until the quirk is switched off. */
class Gate {
  opened: Promise<unknown> | undefined;
  #release: (() => void) | undefined;

  close({ switchedOff }: QuirkContext): void {
    this.opened ??= Promise.race([switchedOff, new Promise<void>((resolve) => (this.#release = resolve))]);
  }

  open(): void {
    this.#release?.();
    this.opened = undefined;
  }
}

export const CANCEL_QUIRKS: readonly Quirk[] = [
  {
    name: 'cancel-stalled',
    summary:
      "The Cancel request is stalled and the object keeps flowing. Its response comes after it, where a host expects the next command's.",
    seenOn: ['Xiaomi POCO X6 Pro'],
    usbOnly: true,
    start: () => ({
      interceptUsb: (transfer, next) =>
        isClassRequest(transfer, ClassRequest.Cancel) ? { status: 'stall', data: new Uint8Array(), length: 0 } : next(),
    }),
  },
  {
    name: 'cancel-wedges',
    summary:
      'After about one cancelled download in ten, bulk transfers and status requests get no answer. Chosen: the seed decides which, and it lasts until the device is replugged.',
    seenOn: ['Pixel 9 Pro XL', 'Samsung Galaxy S23 Ultra', 'Samsung Galaxy A15'],
    usbOnly: true,
    start(context) {
      const link = perLink(() => ({ isWedged: false }));
      context.onSwitchOff(
        context.device.on('cancel', (transaction) => {
          const { code, connection } = transaction;
          if (!connection.port || !DOWNLOADS.includes(code) || context.device.random() >= WEDGING_CHANCE) return;
          link(connection).isWedged = true;
          context.mark(transaction);
        }),
      );
      const isAffected = (transfer: UsbTransfer): boolean =>
        isBulk(transfer) || isClassRequest(transfer, ClassRequest.GetDeviceStatus);
      return {
        interceptUsb: blockTransfers(
          (transfer, port) => link(port).isWedged && isAffected(transfer) && context.switchedOff,
        ),
      };
    },
  },
  {
    name: 'cancel-event-blocks',
    summary:
      'After a cancel, no command is taken until the host has read the CancelTransaction event from the interrupt pipe. Chosen: a reset also ends the wait.',
    seenOn: ['GoPro cameras'],
    usbOnly: true,
    start(context) {
      const link = perLink((): { gate: Gate; connection?: PluginConnection | undefined } => ({ gate: new Gate() }));
      afterTransfers(context, (transfer, port, { data }) => {
        const { gate, connection } = link(port);
        const event = transfer.endpoint === Endpoint.Interrupt ? headerOf(data) : undefined;
        const isRead = event?.type === ContainerType.Event && event.code === Event.CancelTransaction;
        if (isRead || isClassRequest(transfer, ClassRequest.DeviceReset)) gate.open();
        if (!connection || !transfer.data || !isClassRequest(transfer, ClassRequest.Cancel)) return;
        gate.close(context);
        connection.sendEvent(Event.CancelTransaction, [], Buffer.from(transfer.data).readUInt32LE(2));
      });
      context.onSwitchOff(
        context.device.on('detach', (connection) => {
          const state = link(connection);
          if (state.connection !== connection) return;
          state.connection = undefined;
          state.gate.open();
        }),
      );
      return {
        intercept({ connection }, next) {
          link(connection).connection = connection;
          return next();
        },
        interceptUsb: blockTransfers(({ endpoint }, port) => endpoint === Endpoint.BulkOut && link(port).gate.opened),
      };
    },
  },
  {
    name: 'cancel-needs-status-poll',
    summary: 'After a cancel, no command is taken until the host has sent Get Device Status.',
    seenOn: ['Panasonic Lumix DMC-TZ61'],
    usbOnly: true,
    start(context) {
      const gateOf = perLink(() => new Gate());
      afterTransfers(context, (transfer, port) => {
        if (isClassRequest(transfer, ClassRequest.Cancel)) gateOf(port).close(context);
        if (isClassRequest(transfer, ClassRequest.GetDeviceStatus)) gateOf(port).open();
      });
      return {
        interceptUsb: blockTransfers(({ endpoint }, port) => endpoint === Endpoint.BulkOut && gateOf(port).opened),
      };
    },
  },
  {
    name: 'reset-kills-mtp',
    summary: 'After Device Reset the device stays on the bus, but bulk transfers get no answer until it is replugged.',
    seenOn: ['Pixel 9 Pro XL'],
    usbOnly: true,
    start(context) {
      const link = perLink(() => ({ isDead: false }));
      afterTransfers(context, (transfer, port) => {
        if (isClassRequest(transfer, ClassRequest.DeviceReset)) link(port).isDead = true;
      });
      return {
        interceptUsb: blockTransfers((transfer, port) => link(port).isDead && isBulk(transfer) && context.switchedOff),
      };
    },
  },
];
