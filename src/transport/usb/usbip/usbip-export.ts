/** Serves the devices on a bus to USB/IP clients, over whatever streams they arrive on. */

import type { Duplex } from 'node:stream';
import type { Warn } from '../../../common/errors.ts';
import type { UsbInterface } from '../../../profile/usb-layout.ts';
import { MalformedError } from '../../../protocol/errors.ts';
import {
  Recipient,
  RequestType,
  type Setup,
  StandardRequest,
  type UsbResult,
  type UsbTransfer,
} from '../../../protocol/usb.ts';
import { hangUp } from '../../hang-up.ts';
import { type Holder, type KernelState, type UnbindCause, USBFS } from '../bus/kernel-state.ts';
import type { UsbHost } from '../bus/usb-host.ts';
import type { Preview } from '../model/in-endpoint.ts';
import type { UsbDevice } from '../model/usb-device.ts';
import { answerHostRequest, HostRequest, usesInterface } from './host-requests.ts';
import {
  busIdOf,
  deviceListReply,
  ERRNO_OF,
  Errno,
  ImportStatus,
  importRefusal,
  importReply,
  MAX_PREVIEW_SIZE,
  MAX_TRANSFER_SIZE,
  type Submission,
  submitReply,
  UsbIpDecoder,
  type UsbIpRequest,
  unlinkReply,
} from './usbip-messages.ts';

export const MAX_PENDING_TRANSFERS = 1024;
export const MAX_PENDING_BYTES = 2 * MAX_TRANSFER_SIZE;
const PORT_RESET = 4;
/** Bounds the bytes wasted on a program that reads only a header. */
const MAX_PREVIEWED_TRANSFERS = 32;

/** A client asks for a bus reset as it would ask a hub. */
const isPortReset = ({ setup }: UsbTransfer): boolean =>
  setup?.requestType === (RequestType.Class | Recipient.Other) &&
  setup.request === StandardRequest.SetFeature &&
  setup.value === PORT_RESET;

/** One device, from when it is first imported until it leaves. */
interface Imported {
  readonly device: UsbDevice;
  readonly state: KernelState;
  readonly importers: Set<Client>;
  /** The client that used the bulk pipes last. */
  owner?: Client | undefined;
}

interface Pending {
  readonly transfer: UsbTransfer;
  cancel?: () => void;
  /** Set while the client is unlinking the transfer. */
  isUnlinking?: boolean;
}

export class UsbIpExport {
  readonly host: UsbHost;
  readonly warn: Warn;
  /** A kernel takes a device for itself, whereas programs on one machine open it side by side. */
  readonly isShared: boolean;
  readonly #imported = new Map<UsbDevice, Imported>();

  constructor(host: UsbHost, isShared: boolean, warn: Warn) {
    this.host = host;
    this.isShared = isShared;
    this.warn = warn;
    host.listeners.add((device) => {
      for (const client of this.#imported.get(device)?.importers ?? []) client.close();
      this.#imported.delete(device);
    });
  }

  /** Undefined if no device is plugged in there. */
  at(busId: string): Imported | undefined {
    const device = this.host.devices.find(({ port }) => busIdOf(port) === busId);
    if (device && !this.#imported.has(device))
      this.#imported.set(device, { device, state: this.host.stateOf(device), importers: new Set() });
    return device && this.#imported.get(device);
  }

  accept(stream: Duplex): void {
    new Client(this, stream).listen();
  }
}

class Client implements Holder {
  readonly driver = USBFS;
  readonly #export: UsbIpExport;
  readonly #stream: Duplex;
  readonly #decoder = new UsbIpDecoder();
  /** By sequence number. */
  readonly #pending = new Map<number, Pending>();
  /** The interfaces that were taken from this client, and that it has not claimed again. */
  #lost: (UsbInterface & { readonly cause: UnbindCause })[] = [];
  #imported: Imported | undefined;
  #pendingBytes = 0;
  #preview: Preview | undefined;
  #previewedBytesTaken = 0;
  #isClosed = false;

  constructor(owner: UsbIpExport, stream: Duplex) {
    this.#export = owner;
    this.#stream = stream;
  }

  listen(): void {
    this.#stream.on('data', (chunk: Buffer) => {
      if (!this.#isClosed) this.#decoder.push(chunk);
      this.#read();
    });
    this.#stream.on('drain', () => this.#read());
    for (const event of ['end', 'close']) this.#stream.on(event, () => this.close());
  }

  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    const imported = this.#imported;
    for (const { cancel } of [...this.#pending.values()]) cancel?.();
    imported?.importers.delete(this);
    if (imported && (imported.owner === this || !this.#export.isShared)) {
      imported.owner = undefined;
      imported.device.release();
    }
    imported?.state.releaseAll(this);
    hangUp(this.#stream);
  }

  onUnbound(lost: UsbInterface, cause: UnbindCause): void {
    this.#lost.push({ ...lost, cause });
    for (const { transfer, cancel } of [...this.#pending.values()]) if (usesInterface(transfer, lost)) cancel?.();
  }

  #hasLostInterfaceOf(transfer: UsbTransfer): boolean {
    return this.#lost.some((lost) => usesInterface(transfer, lost));
  }

  /** After a reset, the next transfer claims its interface again if that is free, as in Linux. */
  #reclaimFor(transfer: UsbTransfer, state: KernelState): void {
    const lost = this.#lost.find((each) => usesInterface(transfer, each));
    if (lost?.cause === 'reset' && !state.claim(lost.number, this)) this.#forgetLoss(lost.number);
  }

  #forgetLoss(interfaceNumber: number): void {
    this.#lost = this.#lost.filter(({ number }) => number !== interfaceNumber);
  }

  #read(): void {
    try {
      while (!this.#isClosed) {
        if (this.#stream.writableLength > MAX_TRANSFER_SIZE) {
          this.#stream.pause();
          return;
        }
        const request = this.#decoder.next();
        if (!request) break;
        this.#serve(request);
      }
      if (this.#stream.isPaused()) this.#stream.resume();
    } catch (error) {
      if (!(error instanceof MalformedError)) throw error;
      this.#export.warn(`dropped a USB/IP client: ${error.message}`);
      this.close();
    }
  }

  #serve(request: UsbIpRequest): void {
    switch (request.kind) {
      case 'list':
        this.#write(deviceListReply(this.#export.host.devices));
        this.close();
        break;
      case 'import':
        this.#import(request.busId);
        break;
      case 'submit':
        if (this.#imported) this.#submit(request, this.#imported);
        break;
      case 'unlink':
        this.#unlink(request.sequence, request.victim);
    }
  }

  #import(busId: string): void {
    const imported = this.#export.at(busId);
    if (imported && (this.#export.isShared || imported.importers.size === 0)) {
      this.#imported = imported;
      imported.importers.add(this);
      this.#write(importReply(imported.device));
    } else {
      this.#write(importRefusal(imported ? ImportStatus.Busy : ImportStatus.NoDevice));
      this.close();
    }
  }

  #submit(submission: Submission, imported: Imported): void {
    const { sequence, transfer } = submission;
    const { device } = imported;
    const size = transfer.data?.length ?? transfer.length ?? 0;
    if (this.#pending.has(sequence)) throw new MalformedError(`it used the sequence number ${sequence} twice`);
    this.#preview?.take((submission.previewedBytesTaken - this.#previewedBytesTaken) >>> 0);
    this.#preview = undefined;
    this.#previewedBytesTaken = submission.previewedBytesTaken;
    this.#reclaimFor(transfer, imported.state);
    if (submission.isForHost && transfer.setup && this.#export.isShared) {
      this.#askHost(submission, transfer.setup, imported.state);
    } else if (this.#hasLostInterfaceOf(transfer)) {
      this.#write(submitReply(submission, Errno.Shutdown, 0));
    } else if (this.#pending.size >= MAX_PENDING_TRANSFERS || this.#pendingBytes + size > MAX_PENDING_BYTES) {
      this.#write(submitReply(submission, Errno.NoMemory, 0));
    } else if (isPortReset(transfer)) {
      imported.state.resetPort();
      this.#write(submitReply(submission, 0, 0));
    } else {
      if (transfer.endpoint === device.description.layout.mtp.bulkOut) imported.owner = this;
      const entry: Pending = { transfer };
      this.#pending.set(sequence, entry);
      this.#pendingBytes += size;
      entry.cancel = device.submit(transfer, (result) => {
        this.#pendingBytes -= size;
        // An unlinked transfer has no reply of its own, unless that would lose bytes that it has moved.
        if (entry.isUnlinking && result.length === 0) return;
        this.#pending.delete(sequence);
        const isShutDown = result.status === 'cancelled' && this.#hasLostInterfaceOf(transfer);
        this.#reply(submission, isShutDown ? { ...result, status: 'gone' } : result);
      });
    }
  }

  #askHost(submission: Submission, { request, index }: Setup, state: KernelState): void {
    const answer = answerHostRequest(state, this, request, index);
    if (typeof answer === 'string') {
      this.#write(submitReply(submission, Errno[answer], 0));
      return;
    }
    if (request === HostRequest.Claim) this.#forgetLoss(index);
    this.#reply(submission, { status: 'ok', data: answer, length: answer.length });
  }

  #reply(submission: Submission, result: UsbResult): void {
    const room = submission.transfer.length;
    const data = result.data.subarray(0, room ?? 0);
    const isShort = submission.shortIsError && result.status === 'ok' && data.length !== room;
    const errno = isShort ? Errno.RemoteIo : ERRNO_OF[result.status];
    const preview = errno === 0 && data.length === room ? this.#offerPreview(submission, room) : undefined;
    const length = room === undefined ? result.length : data.length;
    this.#write(submitReply(submission, errno, length, preview?.length), data, preview);
  }

  #offerPreview({ takesPreview, transfer }: Submission, length: number): Uint8Array | undefined {
    const device = this.#imported?.device;
    if (
      !device ||
      !this.#export.isShared ||
      !takesPreview ||
      transfer.endpoint !== device.description.layout.mtp.bulkIn
    )
      return undefined;
    this.#preview = device.preview(length, Math.min(MAX_PREVIEWED_TRANSFERS, Math.floor(MAX_PREVIEW_SIZE / length)));
    return this.#preview?.bytes;
  }

  #unlink(sequence: number, victim: number): void {
    const entry = this.#pending.get(victim);
    if (entry) {
      entry.isUnlinking = true;
      entry.cancel?.();
    }
    this.#write(unlinkReply(sequence, this.#pending.delete(victim) ? Errno.ConnectionReset : 0));
  }

  #write(header: Uint8Array, data?: Uint8Array, preview?: Uint8Array): void {
    if (this.#isClosed) return;
    if (!data?.length) {
      this.#stream.write(header);
      return;
    }
    this.#stream.cork();
    this.#stream.write(header);
    this.#stream.write(data);
    if (preview) this.#stream.write(preview);
    this.#stream.uncork();
  }
}
