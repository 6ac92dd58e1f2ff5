/** Captures a USB host's transfers as Linux's usbmon does (Documentation/usb/usbmon.rst, "Raw binary format"). */
import {
  encode,
  type PluginDevice,
  Setup,
  type Undo,
  type UsbPort,
  type UsbResult,
  type UsbTransfer,
} from 'mtpsim/plugin';
import { injectionNote, LinkType, type Pcapng } from './pcapng.ts';

const HEADER_SIZE = 64;
const IN = 0x80;
const BUS_NUMBER = 1;
const TransferType = { interrupt: 1, control: 2, bulk: 3 } as const;
const EINPROGRESS = 115;
const ERRNOS: Readonly<Record<UsbResult['status'], number>> = {
  ok: 0,
  stall: 32,
  babble: 75,
  cancelled: 104,
  gone: 108,
};

function headerOf(
  [devicePort, id]: readonly [devicePort: number, id: number],
  time: number,
  transfer: UsbTransfer,
  result: UsbResult | undefined,
  port: UsbPort,
  type: keyof typeof TransferType,
  data: Uint8Array,
): Buffer {
  const { setup } = transfer;
  const endpoint = setup ? setup.requestType & IN : transfer.endpoint;
  const hasSetup = setup !== undefined && !result;
  const lacksData = Boolean(endpoint & IN) === !result;
  const header = Buffer.alloc(HEADER_SIZE);
  header.writeUInt32LE(id);
  // Each device counts its own transfers.
  header.writeUInt32LE(devicePort - 1, 4);
  header.write(result ? 'C' : 'S', 8);
  header.set([TransferType[type], endpoint, port.address, BUS_NUMBER, 0], 9);
  header.write((hasSetup ? '\0' : '-') + (lacksData ? (result ? '>' : '<') : '\0'), 14);
  header.writeBigInt64LE(BigInt(Math.floor(time / 1000)), 16);
  header.writeInt32LE(Math.floor((time % 1000) * 1000), 24);
  header.writeInt32LE(-(result ? ERRNOS[result.status] : EINPROGRESS), 28);
  header.writeUInt32LE(result?.length ?? transfer.data?.length ?? transfer.length ?? 0, 32);
  header.writeUInt32LE(data.length, 36);
  if (hasSetup) header.set(encode(Setup, setup), 40);
  return header;
}

export function captureUsb(device: PluginDevice, capture: Pcapng): Undo[] {
  const ids = new WeakMap<UsbTransfer, number>();
  let lastId = 0;
  /** What is injected into the latest transaction is noted on the first transfer to complete after it. */
  const latest = new WeakMap<UsbPort, { readonly marks: readonly string[]; noted: number }>();
  function takeNote(port: UsbPort): string | undefined {
    const transaction = latest.get(port);
    if (!transaction) return undefined;
    const fresh = transaction.marks.slice(transaction.noted);
    transaction.noted += fresh.length;
    return injectionNote(fresh);
  }
  return [
    device.on('request', (_, { connection: { port }, marks }) => port && latest.set(port, { marks, noted: 0 })),
    device.on('usbWire', (transfer, result, port, type) => {
      const id = ids.get(transfer) ?? ++lastId % 2 ** 32;
      const data = (result ? result.data : transfer.data) ?? new Uint8Array();
      const time = device.clock.now();
      ids.set(transfer, id);
      const note = result && takeNote(port);
      capture.add(
        LinkType.UsbLinuxMmapped,
        time,
        [headerOf([device.busPort, id], time, transfer, result, port, type, data), data],
        note,
      );
    }),
  ];
}
