/** The devices that share a USB bus, and the servers through which programs reach them. */
/// <reference types="w3c-web-usb" preserve="true" />
import { InputError, type Warn } from '../common/errors.ts';
import { foldName, quote } from '../common/text.ts';
import type { Controlled } from '../control/controlled.ts';
import { UsbBus } from '../transport/usb/bus/usb-bus.ts';
import { ProgramAccess } from '../transport/usb/native/program-access.ts';
import { createWebUsb } from '../transport/usb/webusb/webusb.ts';

/** Real serial numbers of one model differ in their last digits. */
const withEnding = (serialNumber: string, ending: number): string =>
  serialNumber.slice(0, -String(ending).length) + ending;

export class DeviceBus<Member extends Controlled = Controlled> {
  readonly usb = new UsbBus();
  readonly programs: ProgramAccess;
  readonly #members = new Map<number, Member>();
  #webUsb: USB | undefined;
  #isClosed = false;

  constructor(warn: Warn) {
    this.programs = new ProgramAccess(this.usb, warn);
  }

  /** In the order of their ports. */
  get members(): Member[] {
    return [...this.#members.values()].sort((left, right) => left.port - right.port);
  }

  /** `make` is given the port, and a function that makes a serial number unique on this bus. */
  join(make: (port: number, distinguish: (serialNumber: string) => string) => Member): Member {
    this.requireOpen();
    const port = this.usb.reservePort();
    const taken = this.members.map(({ responder }) => responder.profile.serialNumber);
    function distinguish(serialNumber: string): string {
      let distinct = serialNumber;
      for (let ending = port; distinct !== '' && taken.includes(distinct); ending++)
        distinct = withEnding(serialNumber, ending);
      return distinct;
    }
    try {
      const member = make(port, distinguish);
      this.#members.set(port, member);
      return member;
    } catch (error) {
      this.usb.releasePort(port);
      throw error;
    }
  }

  requireOpen(): void {
    if (this.#isClosed) throw new InputError('this bus has been stopped; start another');
  }

  leave({ port }: Member): void {
    this.#members.delete(port);
    this.usb.releasePort(port);
  }

  /** By its port, or else by its serial number or its profile's name. */
  find(name: string): Member {
    const { members } = this;
    const tests: ((member: Member) => boolean)[] = [
      ({ port }) => String(port) === name,
      ({ responder }) => responder.profile.serialNumber === name,
      ({ responder }) => foldName(responder.profile.name) === foldName(name),
    ];
    const [found, another] = tests.map((test) => members.filter(test)).find(({ length }) => length > 0) ?? [];
    if (found && !another) return found;
    const known = members.map(({ port, responder }) => `${port} (${responder.profile.name})`).join(', ');
    const cause = found ? `several devices are ${quote(name)}` : `there is no device ${quote(name)}`;
    throw new InputError(`${cause}; the bus has ${known}`);
  }

  webUsb(): USB {
    this.#webUsb ??= createWebUsb(this.usb.addHost('webusb'));
    return this.#webUsb;
  }

  /** Stops every member. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all(this.members.map((member) => member.stop()));
    await this.programs.close();
  }
}
