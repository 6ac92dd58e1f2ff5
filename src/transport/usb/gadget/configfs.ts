/** Makes and removes one gadget, as the kernel's Documentation/usb/gadget_configfs.rst describes. */
import { closeSync, existsSync, mkdirSync, openSync, rmdirSync, symlinkSync, unlinkSync, writeFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { hex } from '../../../common/text.ts';
import { check } from '../../libc.ts';
import { OS_VENDOR_CODE, type UsbDescription } from '../model/descriptors.ts';
import { CONFIGFS, GADGETS, modprobe, readAttribute } from './machine.ts';
import type { System } from './system.ts';

const MOUNTS = '/run/mtpsim';
const STRINGS = 'strings/0x409';
const CONFIGURATION = 'configs/c.1';

/** configfs counts a string's bytes, where USB counts its characters. */
const clip = (text: string): string =>
  Buffer.from(text)
    .toString('utf8', 0, 125)
    .replace(/\ufffd$/, '');

export function loadGadgetSupport(system: System): void {
  if (!existsSync(GADGETS)) modprobe('libcomposite');
  if (!existsSync(GADGETS)) check(system.mount('none', CONFIGFS, 'configfs'), 'mounting configfs');
}

/** Touches only paths that contain the gadget's name, and only while it holds the lock on the gadget's folder. */
export class ConfigfsGadget {
  readonly mount: string;
  readonly #system: System;
  readonly #name: string;
  readonly #function: string;
  #lock: number | undefined;

  constructor(system: System, name: string) {
    this.#system = system;
    this.#name = name;
    this.#function = `functions/ffs.${name}`;
    this.mount = join(MOUNTS, name);
  }

  /**
   * Locks the gadget's folder and clears what a killed run left. Returns false if a running device holds the lock. A
   * lock ends with its process, and is visible from other containers too.
   */
  async claim(): Promise<boolean> {
    if (existsSync(this.#path('')) && this.#takeLock()) await this.remove();
    return this.#takeLock();
  }

  create(usb: UsbDescription): void {
    for (const folder of this.#folders) mkdirSync(this.#path(folder));
    const [deviceClass, deviceSubclass, deviceProtocol] = usb.deviceClass;
    const attributes = {
      idVendor: hex(usb.vendorId),
      idProduct: hex(usb.productId),
      bDeviceClass: deviceClass,
      bDeviceSubClass: deviceSubclass,
      bDeviceProtocol: deviceProtocol,
      [`${STRINGS}/manufacturer`]: clip(usb.manufacturer),
      [`${STRINGS}/product`]: clip(usb.product),
      [`${STRINGS}/serialnumber`]: clip(usb.serialNumber),
      [`${CONFIGURATION}/bmAttributes`]: '0xC0',
      [`${CONFIGURATION}/MaxPower`]: 96,
      ...(usb.hasOsDescriptors && {
        'os_desc/use': 1,
        'os_desc/b_vendor_code': OS_VENDOR_CODE,
        'os_desc/qw_sign': 'MSFT100',
      }),
      // The kernel takes only decimal digits here, and older ones have no max_speed.
      ...(/^0x\d+$/.test(hex(usb.release)) && { bcdDevice: hex(usb.release) }),
      ...(existsSync(this.#path('max_speed')) && { max_speed: `${usb.speed}-speed` }),
    };
    for (const [name, value] of Object.entries(attributes)) writeFileSync(this.#path(name), `${value}\n`);
    symlinkSync(this.#path(this.#function), this.#path(`${CONFIGURATION}/mtp`));
    if (usb.hasOsDescriptors) symlinkSync(this.#path(CONFIGURATION), this.#path('os_desc/c.1'));
    mkdirSync(this.mount, { recursive: true });
    check(this.#system.mount(this.#name, this.mount, 'functionfs'), 'mounting functionfs');
  }

  bind(controller: string): Promise<void> {
    return writeFile(this.#path('UDC'), controller);
  }

  async unbind(): Promise<void> {
    if (readAttribute(this.#path('UDC')) !== '') await writeFile(this.#path('UDC'), '\n');
  }

  /** Removes whatever exists of the gadget. Close its files first. */
  async remove(): Promise<void> {
    if (this.#lock === undefined) return;
    await this.unbind();
    if (existsSync(this.mount)) {
      this.#system.unmount(this.mount);
      rmdirSync(this.mount);
    }
    for (const link of ['os_desc/c.1', `${CONFIGURATION}/mtp`])
      if (existsSync(this.#path(link))) unlinkSync(this.#path(link));
    for (const folder of this.#folders.reverse()) if (existsSync(this.#path(folder))) rmdirSync(this.#path(folder));
    rmdirSync(this.#path(''));
    closeSync(this.#lock);
    this.#lock = undefined;
    try {
      rmdirSync(MOUNTS);
    } catch {
      // Another instance has its mount there.
    }
  }

  #takeLock(): boolean {
    mkdirSync(this.#path(''), { recursive: true });
    const folder = openSync(this.#path(''), 'r');
    if (this.#system.lock(folder) < 0) closeSync(folder);
    else this.#lock = folder;
    return this.#lock !== undefined;
  }

  get #folders(): string[] {
    return [STRINGS, CONFIGURATION, this.#function];
  }

  #path(name: string): string {
    return join(GADGETS, this.#name, name);
  }
}
