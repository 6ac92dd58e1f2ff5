/**
 * A USB device as a host sees it, with no I/O of its own.
 *
 * - A carrier (USB/IP, WebUSB or the gadget) turns each of its host's transfers into `submit`. A transfer waits in its
 *   endpoint's queue until it is complete, fails or is cancelled.
 * - `control-requests.ts` answers endpoint 0 at once, from `descriptors.ts` and the state here.
 * - While the device is configured, `MtpFunction` owns MTP's three endpoints. `BulkReceiver` cuts what the host
 *   writes into containers, and `InEndpoint` cuts replies and events into packets.
 * - A bus reset or a new configuration makes a new `MtpFunction`, which ends the session.
 * - On a composite device, `routing.ts` picks out MTP's transfers, and `IdleInterfaces` takes the rest.
 *
 * Plug-ins see each transfer before the endpoints do, except those for the other interfaces.
 */
import { clearImmediate, setImmediate } from 'node:timers';
import { BULK_PACKET_SIZES } from '../../../profile/profile.ts';
import { NO_BYTES } from '../../../protocol/bytes.ts';
import { IN, type UsbResult, type UsbTransfer } from '../../../protocol/usb.ts';
import type { UsbBehaviour, UsbPort } from '../../../responder/hooks/plugin-types.ts';
import type { Responder } from '../../../responder/responder.ts';
import { answerControl, answerIdleControl } from './control-requests.ts';
import { describeUsb, interfacesOf, type UsbDescription, type UsbOptions } from './descriptors.ts';
import { IdleInterfaces } from './idle-interfaces.ts';
import type { Preview } from './in-endpoint.ts';
import { InterceptedTransfer } from './intercepted-transfer.ts';
import { MtpFunction } from './mtp-function.ts';
import { PendingTransfer } from './pending-transfer.ts';
import { routeToMtp } from './routing.ts';

/** Where a device is plugged in. */
export interface Socket {
  readonly transport: string;
  /** The root hub's port, from 1. */
  readonly port: number;
  nextAddress(): number;
}

export class UsbDevice implements UsbPort {
  /** Called each time the device leaves the bus or joins it. */
  readonly listeners = new Set<(isPlugged: boolean) => void>();
  /** Called each time the device is configured or unconfigured. */
  readonly configurationListeners = new Set<() => void>();
  readonly transport: string;
  readonly port: number;
  address = 0;
  isPlugged = false;
  description: UsbDescription;
  /** Undefined while the device is not configured. */
  mtp: MtpFunction | undefined;
  /** The other interfaces. Undefined while the device is not configured. */
  idle: IdleInterfaces | undefined;
  /** The SuperSpeed link states that the host has enabled, as GET_STATUS gives them. */
  linkPower = 0;
  readonly #responder: Responder;
  readonly #socket: Socket;
  readonly #options: UsbOptions;
  /** The pending transfers, each with the means to end it early. */
  readonly #pending = new Map<PendingTransfer, Pick<PendingTransfer, 'finish'>>();
  #keepsUnreadData = false;
  #busAddresses: ReadonlyMap<number, number> | undefined;
  #replugging: NodeJS.Immediate | undefined;

  constructor(responder: Responder, socket: Socket, options: UsbOptions) {
    this.#responder = responder;
    this.#socket = socket;
    this.transport = socket.transport;
    this.port = socket.port;
    this.#options = options;
    this.description = describeUsb(responder.profile, options);
  }

  get packetSize(): number {
    return this.description.packetSize;
  }

  /** The device comes up configured, as if the host's system had enumerated it, and at a new address. */
  plug(): void {
    if (this.isPlugged) return;
    const { profile, hooks } = this.#responder;
    const plain = describeUsb(profile, this.#options);
    const start: UsbBehaviour = { interfaceClass: plain.interfaceClass, keepsUnreadData: false };
    const { interfaceClass, keepsUnreadData } = hooks.usbBehaviours.items.reduce(
      (behaviour, alter) => alter(behaviour),
      start,
    );
    this.description = { ...plain, interfaceClass };
    this.#keepsUnreadData = keepsUnreadData;
    this.address = this.#socket.nextAddress();
    this.isPlugged = true;
    this.reset();
    hooks.emit('plug', this);
    for (const listener of [...this.listeners]) listener(true);
  }

  unplug(): void {
    clearImmediate(this.#replugging);
    if (!this.isPlugged) return;
    this.isPlugged = false;
    this.configure(false);
    for (const transfer of this.#pending.values()) transfer.finish('gone');
    for (const listener of [...this.listeners]) listener(false);
  }

  /** Configuring and unconfiguring both end the session, and the transfers that wait at the interfaces' endpoints. */
  configure(isConfigured: boolean): void {
    for (const [{ request }, transfer] of this.#pending) if (!request.setup) transfer.finish('gone');
    this.mtp?.close();
    const { layout } = this.description;
    const options = {
      port: this,
      addresses: layout.mtp,
      keepsUnreadData: this.#keepsUnreadData,
      busAddresses: this.#busAddresses,
      replug: () => this.#replug(),
    };
    this.mtp = isConfigured ? new MtpFunction(this.#responder, options) : undefined;
    this.idle = isConfigured ? new IdleInterfaces(layout.others) : undefined;
    for (const listener of this.configurationListeners) listener();
  }

  /** A bus reset, after which a host's system restores the configuration. */
  reset(): void {
    this.linkPower = 0;
    if (this.isPlugged) this.configure(true);
  }

  /** The program that was using the device has gone. */
  release(): void {
    if (!this.#keepsUnreadData) this.reset();
  }

  /** A carrier with a real bus learns the speed from its host, and the endpoints' addresses from its controller. */
  runAt(speed: UsbDescription['speed'], busAddresses: ReadonlyMap<number, number>): void {
    this.description = { ...this.description, speed, packetSize: BULK_PACKET_SIZES[speed] };
    this.#busAddresses = busAddresses;
    this.reset();
  }

  /** `done` is called once, perhaps before this returns. Returns a function that cancels the transfer. */
  submit(request: UsbTransfer, done: (result: UsbResult) => void): () => void {
    const { hooks } = this.#responder;
    const routed = routeToMtp(request, this.description.layout);
    const report = (result?: UsbResult): void => {
      if (hooks.has('usbWire')) hooks.emit('usbWire', request, result, this, this.#typeOf(request));
      if (routed) hooks.emit('usb', routed, result, this);
    };
    const transfer = new PendingTransfer(routed ?? request, (result) => {
      this.#pending.delete(transfer);
      report(result);
      done(result);
    });
    report();
    const chain = this.isPlugged && routed ? hooks.usbInterceptors.items : [];
    const route =
      chain.length > 0
        ? new InterceptedTransfer(transfer, chain, this, (inner) => this.#deliver(inner, true))
        : undefined;
    this.#pending.set(transfer, route ?? transfer);
    if (route) route.start();
    else this.#deliver(transfer, routed !== undefined);
    return () => (route ?? transfer).finish('cancelled');
  }

  /** What the next bulk reads of this length would get. Undefined if a plug-in must see each read. */
  preview(length: number, maxTransfers: number): Preview | undefined {
    const { hooks } = this.#responder;
    const isWatched = hooks.has('usb') || hooks.has('usbWire') || hooks.usbInterceptors.items.length > 0;
    return isWatched || this.#keepsUnreadData ? undefined : this.mtp?.preview(length, maxTransfers);
  }

  #typeOf({ setup, endpoint }: UsbTransfer): 'control' | 'bulk' | 'interrupt' {
    if (setup) return 'control';
    const endpoints = interfacesOf(this.description).flatMap((each) => each.endpoints);
    return endpoints.find(({ address }) => address === endpoint)?.type ?? 'bulk';
  }

  #deliver(transfer: PendingTransfer, isForMtp: boolean): void {
    const { setup, endpoint, data = NO_BYTES } = transfer.request;
    if (!this.isPlugged) {
      transfer.finish('gone');
    } else if (setup) {
      const answer = (isForMtp ? answerControl : answerIdleControl)(this, setup, data);
      if (answer && setup.requestType & IN) transfer.give(answer);
      else if (answer) transfer.moved = data.length;
      transfer.finish(answer ? 'ok' : 'stall');
    } else if (!isForMtp && this.idle) {
      this.idle.submit(transfer);
    } else if (this.mtp?.queueOf(endpoint)) {
      this.mtp.submit(transfer);
    } else {
      transfer.finish('stall');
    }
  }

  #replug(): void {
    this.unplug();
    this.#replugging = setImmediate(() => this.plug());
  }
}
