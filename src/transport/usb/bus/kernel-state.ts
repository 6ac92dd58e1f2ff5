/**
 * What Linux keeps about one USB device: whether programs may open it, and what is bound to each interface.
 *
 * An interface has one holder at most: a program that has claimed it through usbfs, or a kernel driver. A failure on the
 * host's side adds a simulated holder, which can be unbound as a real one can, and returns when the device does.
 */
import { parseChoice } from '../../../common/parse.ts';
import type { UsbInterface } from '../../../profile/usb-layout.ts';
import { interfacesOf } from '../model/descriptors.ts';
import type { UsbDevice } from '../model/usb-device.ts';

export const HOST_FAILURES = ['none', 'permission-denied', 'interface-busy', 'kernel-driver'] as const;
export type HostFailure = (typeof HOST_FAILURES)[number];
export const parseHostFailure = (name: string): HostFailure => parseChoice(name, HOST_FAILURES);

/** The name of the errno with which usbfs refuses a request. */
export type Refusal = 'Access' | 'Busy' | 'HostUnreachable' | 'Invalid' | 'NoData' | 'NoEntry';

export type UnbindCause = 'detach' | 'reset' | 'configuration';

export interface Holder {
  readonly driver: string;
  /** Called when the holder loses an interface that it did not release. */
  onUnbound?(lost: UsbInterface, cause: UnbindCause): void;
}

/** The driver that Linux shows for any program's claim. */
export const USBFS = 'usbfs';
const OTHER_PROGRAM: Holder = { driver: USBFS };
const KERNEL_DRIVER: Holder = { driver: 'usb-storage' };

export class KernelState {
  readonly #device: UsbDevice;
  readonly #onChange: () => void;
  readonly #holders = new Map<number, Holder>();
  /** Empty while the device is not configured. */
  #interfaces: readonly UsbInterface[] = [];
  #failure: HostFailure = 'none';
  /** Whether the failure's holder has yet to take the MTP interface. */
  #isHolderDue = false;

  constructor(device: UsbDevice, onChange: () => void) {
    this.#device = device;
    this.#onChange = onChange;
    device.configurationListeners.add(() => this.#followConfiguration());
  }

  get isAccessible(): boolean {
    return this.#failure !== 'permission-denied';
  }

  get hasBoundInterface(): boolean {
    return this.#holders.size > 0;
  }

  driverOf(number: number): string | undefined {
    return this.#holders.get(number)?.driver;
  }

  /** Replaces the failure. A program keeps its claim, and the simulated holder takes over when the program lets go. */
  setFailure(failure: HostFailure): void {
    this.#failure = failure;
    for (const [number, holder] of this.#holders)
      if (holder === OTHER_PROGRAM || holder === KERNEL_DRIVER) this.#holders.delete(number);
    this.#isHolderDue = true;
    this.#changed();
  }

  claim(number: number, holder: Holder): Refusal | undefined {
    const refusal = this.#checkInterface(number, 'NoEntry');
    if (refusal || this.#holders.get(number) === holder) return refusal;
    if (this.#holders.has(number)) return 'Busy';
    this.#holders.set(number, holder);
    return this.#changed();
  }

  release(number: number, holder: Holder): Refusal | undefined {
    if (!this.#find(number)) return 'NoEntry';
    if (this.#holders.get(number) !== holder) return 'Invalid';
    this.#holders.delete(number);
    return this.#changed();
  }

  releaseAll(holder: Holder): void {
    for (const { number } of this.#interfaces) this.release(number, holder);
  }

  /** USBDEVFS_DISCONNECT, which unbinds a program as readily as a driver. */
  detach(number: number): Refusal | undefined {
    const refusal = this.#checkInterface(number, 'Invalid');
    if (refusal || !this.#holders.has(number)) return refusal ?? 'NoData';
    this.#unbind(number, 'detach');
    return this.#changed();
  }

  /** USBDEVFS_CONNECT, which succeeds even if no driver wants the interface. */
  attach(number: number): Refusal | undefined {
    const refusal = this.#checkInterface(number, 'Invalid');
    if (refusal || this.#holders.has(number)) return refusal ?? 'Busy';
    this.#probe(number);
    return this.#changed();
  }

  /** A port reset unbinds every holder, and offers the interfaces that were bound to the kernel's drivers. */
  resetPort(): void {
    const bound = [...this.#holders.keys()];
    for (const number of bound) this.#unbind(number, 'reset');
    this.#device.reset();
    for (const number of bound) this.#probe(number);
    this.#changed();
  }

  #followConfiguration(): void {
    const isConfigured = this.#device.mtp !== undefined;
    if (isConfigured === this.#interfaces.length > 0) return;
    for (const number of [...this.#holders.keys()]) this.#unbind(number, 'configuration');
    this.#interfaces = isConfigured ? interfacesOf(this.#device.description) : [];
    this.#isHolderDue = true;
    this.#changed();
  }

  #find(number: number): UsbInterface | undefined {
    return this.#interfaces.find((each) => each.number === number);
  }

  #checkInterface(number: number, ifMissing: Refusal): Refusal | undefined {
    if (this.#interfaces.length === 0) return 'HostUnreachable';
    return this.#find(number) ? undefined : ifMissing;
  }

  /** Undefined while the device is not configured. */
  get #mtpInterface(): number | undefined {
    return this.#find(this.#device.description.layout.mtp.number)?.number;
  }

  #probe(number: number): void {
    if (this.#failure === 'kernel-driver' && number === this.#mtpInterface) this.#holders.set(number, KERNEL_DRIVER);
  }

  #unbind(number: number, cause: UnbindCause): void {
    const [holder, lost] = [this.#holders.get(number), this.#find(number)];
    this.#holders.delete(number);
    if (lost) holder?.onUnbound?.(lost, cause);
  }

  #changed(): undefined {
    const number = this.#mtpInterface;
    if (this.#isHolderDue && number !== undefined && !this.#holders.has(number)) {
      this.#isHolderDue = false;
      if (this.#failure === 'interface-busy') this.#holders.set(number, OTHER_PROGRAM);
      else this.#probe(number);
    }
    this.#onChange();
  }
}
