/** A device that is plugged into this machine, through the optional `usb` package. */
import type { UsbDevice } from 'usb/index.js';
import { EnvironmentError, messageOf } from '../common/errors.ts';
import { printable } from '../common/text.ts';
import { findPipes, type UsbHandle } from './usb-carrier.ts';

export interface UsbIds {
  readonly vendorId: number;
  readonly productId: number;
}

/** Short, since the process cannot end while a transfer waits. */
const POLL_MILLISECONDS = 200;
const TRANSFER_MILLISECONDS = 60_000;
const CONTROL_MILLISECONDS = 5000;

/** The package gives each string descriptor only 100 ms, and fails the whole configuration for a late one. */
const DESCRIPTOR_ATTEMPTS = 5;

const STALLED = { status: 'stall', bytesWritten: 0 } as const;

const isStall = (error: unknown): boolean => /stall/i.test(messageOf(error));
const isTimeout = (error: unknown): boolean => /cancelled/i.test(messageOf(error));

function insist<Value>(read: () => Value, attempts = DESCRIPTOR_ATTEMPTS): Value {
  try {
    return read();
  } catch (error) {
    if (attempts === 1) throw error;
    return insist(read, attempts - 1);
  }
}

function orUndefined<Value>(read: () => Value | null): Value | undefined {
  try {
    return insist(read) ?? undefined;
  } catch {
    return undefined;
  }
}

async function received(transfer: Promise<Uint8Array | null>): Promise<USBInTransferResult> {
  try {
    const bytes = await transfer;
    return bytes ? { status: 'ok', data: new DataView(bytes.buffer, bytes.byteOffset, bytes.length) } : STALLED;
  } catch (error) {
    if (isStall(error)) return STALLED;
    throw error;
  }
}

const sent = (transfer: Promise<number>): Promise<USBOutTransferResult> =>
  transfer.then(
    (bytesWritten) => ({ status: 'ok', bytesWritten }),
    (error: unknown) => (isStall(error) ? STALLED : Promise.reject(error)),
  );

/**
 * Makes the package behave as WebUSB does. By itself it gives up on a transfer after a second and drops what had
 * arrived, rejects on a stall, and keeps its claim on an interface after closing.
 */
export class HostDevice implements UsbHandle {
  readonly native: UsbDevice;
  readonly configurations: USBConfiguration[];
  readonly configuration: USBConfiguration | undefined;
  readonly manufacturerName: string | undefined;
  readonly productName: string | undefined;
  /** The package allows one call at a time on an endpoint. */
  readonly #turns = new Map<string, Promise<unknown>>();
  #claimed: number | undefined;
  #bulkTransfers = 0;

  constructor(native: UsbDevice) {
    this.native = native;
    this.configurations = insist(() => native.configurations);
    this.configuration = orUndefined(() => native.configuration);
    this.manufacturerName = orUndefined(() => native.manufacturerName);
    this.productName = orUndefined(() => native.productName);
  }

  open(): Promise<void> {
    return this.native.open();
  }

  selectConfiguration(value: number): Promise<void> {
    return this.native.selectConfiguration(value);
  }

  async claimInterface(interfaceNumber: number): Promise<void> {
    await this.native.claimInterface(interfaceNumber).catch((error: unknown) => {
      throw new Error(`${messageOf(error)}; close any file manager or photo program that is using the device`);
    });
    this.#claimed = interfaceNumber;
  }

  async close(): Promise<void> {
    const claimed = this.#claimed;
    this.#claimed = undefined;
    // Nothing else takes a transfer back, or frees the device of the transaction that it belongs to.
    if (claimed !== undefined && this.#bulkTransfers > 0) await this.native.reset().catch(() => {});
    await Promise.all(this.#turns.values());
    try {
      if (claimed !== undefined) await this.native.releaseInterface(claimed);
    } finally {
      await this.native.close();
    }
  }

  clearHalt(direction: USBDirection, endpoint: number): Promise<void> {
    return this.#inTurn(direction, endpoint, () => this.native.clearHalt(direction, endpoint));
  }

  controlTransferIn(setup: USBControlTransferParameters, length: number): Promise<USBInTransferResult> {
    return received(this.native.nativeControlTransferIn(setup, CONTROL_MILLISECONDS, length));
  }

  controlTransferOut(setup: USBControlTransferParameters, data: Uint8Array): Promise<USBOutTransferResult> {
    return sent(this.native.nativeControlTransferOut(setup, CONTROL_MILLISECONDS, data));
  }

  transferOut(endpoint: number, data: Uint8Array): Promise<USBOutTransferResult> {
    const write = (): Promise<number> => this.native.nativeTransferOut(endpoint, TRANSFER_MILLISECONDS, data);
    return sent(this.#counted(this.#inTurn('out', endpoint, write)));
  }

  transferIn(endpoint: number, length: number): Promise<USBInTransferResult> {
    const reading = this.#read(endpoint, length);
    return received(findPipes(this)?.bulkIn.endpointNumber === endpoint ? this.#counted(reading) : reading);
  }

  #counted<Result>(transfer: Promise<Result>): Promise<Result> {
    this.#bulkTransfers++;
    return transfer.finally(() => this.#bulkTransfers--);
  }

  /** One packet arrives whole or not at all, so waiting for the first can time out again and again with no loss. */
  async #read(endpoint: number, length: number): Promise<Uint8Array | null> {
    const read = (milliseconds: number, size: number): Promise<Uint8Array | null> =>
      this.#inTurn('in', endpoint, () => this.native.nativeTransferIn(endpoint, milliseconds, size));
    const pipes = findPipes(this);
    const { packetSize = length } = (pipes?.bulkIn.endpointNumber === endpoint ? pipes.bulkIn : pipes?.interrupt) ?? {};
    let first: Uint8Array | null | undefined;
    while (first === undefined) {
      first = await read(POLL_MILLISECONDS, packetSize).catch((error: unknown) =>
        isTimeout(error) ? undefined : Promise.reject(error),
      );
    }
    if (!first || first.length < packetSize || length <= packetSize) return first;
    const rest = await read(TRANSFER_MILLISECONDS, length - packetSize);
    return rest && Buffer.concat([first, rest]);
  }

  #inTurn<Result>(direction: USBDirection, endpoint: number, call: () => Promise<Result>): Promise<Result> {
    const key = `${direction} ${endpoint}`;
    const result = (this.#turns.get(key) ?? Promise.resolve()).then(() =>
      this.#claimed === undefined ? Promise.reject(new Error('the device was closed')) : call(),
    );
    this.#turns.set(
      key,
      result.catch(() => {}),
    );
    return result;
  }
}

const sourceOf = ({ vendorId, productId }: UsbIds): string =>
  ['usb', ...[vendorId, productId].map((id) => id.toString(16).padStart(4, '0'))].join(':');

const named = (devices: readonly HostDevice[]): string =>
  devices.map(({ native, productName }) => `${sourceOf(native)} (${printable(productName ?? 'unnamed')})`).join(', ');

async function listDevices(): Promise<UsbDevice[]> {
  const { usb } = await import('usb').catch(() => {
    throw new EnvironmentError(
      'reaching a USB device needs the optional package usb; install MtpSim again without --omit=optional',
    );
  });
  try {
    return (await usb.getDevices()) as unknown as UsbDevice[];
  } catch (error) {
    throw new EnvironmentError(`cannot list this machine's USB devices: ${messageOf(error)}`);
  }
}

/** Network adapters have the same three endpoints, so a device that does not say it is MTP must be asked for by ID. */
export function chooseDevice(natives: readonly UsbDevice[], ids: UsbIds | undefined): HostDevice {
  const devices: HostDevice[] = [];
  const failures: string[] = [];
  for (const native of natives.filter((each) => !ids || sourceOf(each) === sourceOf(ids))) {
    try {
      devices.push(new HostDevice(native));
    } catch (error) {
      failures.push(`${sourceOf(native)} (${messageOf(error)})`);
    }
  }
  const possible = devices.filter((device) => findPipes(device));
  const [chosen, ...others] = ids ? possible : possible.filter((device) => findPipes(device)?.isLikely);
  if (chosen && others.length === 0) return chosen;
  if (chosen) {
    const remedy = ids ? 'unplug all but one' : 'name one';
    throw new EnvironmentError(`there are several devices; ${remedy}: ${named([chosen, ...others])}`);
  }
  throw new EnvironmentError(
    [
      `no MTP device is plugged in${ids ? ` as ${sourceOf(ids)}` : ''}; unlock it and set it to file transfer`,
      ...(possible.length > 0 ? [`These might be one, if named: ${named(possible)}`] : []),
      ...(failures.length > 0 ? [`These could not be opened: ${failures.join(', ')}`] : []),
    ].join('. '),
  );
}

export const findHostDevice = async (ids: UsbIds | undefined): Promise<HostDevice> =>
  chooseDevice(await listDevices(), ids);
