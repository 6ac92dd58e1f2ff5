/** A USB host that knows nothing of the codec under test: it deals in hex. */
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { Device } from '../../src/device/device.ts';
import { LIBRARY_DEFAULTS, resolveSettings } from '../../src/device/settings.ts';
import { Simulator } from '../../src/device/simulator.ts';
import type { DeviceOptions } from '../../src/index.ts';
import type { UsbResult, UsbTransfer } from '../../src/protocol/usb.ts';
import { UsbHost } from '../../src/transport/usb/bus/usb-host.ts';
import type { UsbDevice } from '../../src/transport/usb/model/usb-device.ts';
import { str, u32 } from '../conformance/support.ts';
import { bytes } from '../support/devices.ts';
import { folder } from '../support/folders.ts';

export const hex = (data: Uint8Array | string) =>
  typeof data === 'string' ? data.replace(/\s/g, '') : Buffer.from(data).toString('hex');
export const u16 = (value: number) => u32(value).slice(0, 4);

const message = (type: string, code: number, id: number, params: number[]) =>
  u32(12 + 4 * params.length) + type + u16(code) + u32(id) + params.map(u32).join('');
export const command = (code: number, id: number, ...params: number[]) => message('0100', code, id, params);
export const response = (code: number, id: number, ...params: number[]) => message('0300', code, id, params);
export const dataHeader = (code: number, id: number, length: number) => `${u32(length)}0200${u16(code)}${u32(id)}`;
export const ok = (id: number) => response(0x2001, id);

/** No two packets of it are alike. */
export const pattern = (size: number) => Buffer.from(Array.from({ length: size }, (_, at) => (at % 251) + 1));

/** MTP 1.1 §5.3.1, for a file of undefined format. */
export const objectInfo = (name: string, size: number) =>
  `00000000 0030 0000 ${u32(size)} ${'00'.repeat(40)} ${str(name)} 00 00 00`;

/** The path of a profile that is `generic` but for these elements. */
export const profileWith = (elements: string) =>
  join(folder({ 'p.xml': `<DeviceProfile version="1" extends="generic">${elements}</DeviceProfile>` }), 'p.xml');

/** A composite device on which ADB has the number and the bulk addresses that MTP usually has. */
export const ADB_FIRST = `<Usb>
  <Interface number="0" class="FF 42 01" name="ADB Interface"><Endpoint address="01"/><Endpoint address="81"/></Interface>
  <MtpInterface number="1" bulkIn="82" bulkOut="02" interruptIn="83"/>
</Usb>`;

export const SESSION_NOT_OPEN = 0x2003;
export const IDLE = '04000120';

export class Host {
  readonly usb: UsbDevice;

  constructor(usb: UsbDevice) {
    this.usb = usb;
  }

  submit(transfer: UsbTransfer) {
    const state = { isPending: true, cancel: () => {} };
    const result = new Promise<UsbResult>((resolve) => {
      state.cancel = this.usb.submit(transfer, (done) => {
        state.isPending = false;
        resolve(done);
      });
    });
    return Object.assign(state, { result });
  }

  /** `packet` is the eight bytes of a setup packet. Gives the answer's hex, or the status of a failure. */
  async control(packet: string, data = '') {
    const raw = bytes(packet);
    const [value, index, length] = [raw.readUInt16LE(2), raw.readUInt16LE(4), raw.readUInt16LE(6)];
    const setup = { requestType: raw[0]!, request: raw[1]!, value, index, length };
    return told(await this.submit({ endpoint: 0, setup, length, data: bytes(data) }).result);
  }

  /** One transfer's hex, or the status of a failure. */
  async read(length = 65536, endpoint = 0x81) {
    return told(await this.submit({ endpoint, length }).result);
  }

  async write(data: string | Uint8Array) {
    return (await this.submit({ endpoint: 0x01, data: typeof data === 'string' ? bytes(data) : data }).result).status;
  }

  /** For an operation that is answered by a response alone. */
  async ask(container: string) {
    await this.write(container);
    return this.read();
  }

  status() {
    return this.control('a1 67 0000 0000 2400');
  }

  cancel(id: number) {
    return this.control('21 64 0000 0000 0600', `0140 ${u32(id)}`);
  }

  async untilIdle() {
    await expect.poll(() => this.status(), { interval: 1, timeout: 60_000 }).toBe(IDLE);
  }

  /** SendObjectInfo, then the command of SendObject as transaction 2. Gives the handle. */
  async beginUpload(name: string, size: number) {
    const info = bytes(objectInfo(name, size));
    await this.write(command(0x100c, 1, 0x10001, 0xffffffff));
    const answer = bytes(await this.ask(dataHeader(0x100c, 1, 12 + info.length) + hex(info)));
    expect(answer.readUInt16LE(6)).toBe(0x2001);
    await this.write(command(0x100d, 2));
    return answer.readUInt32LE(20);
  }

  /** Proves that the pipes are in step and the session is open. */
  async expectWorking() {
    await this.write(command(0x1004, 99));
    expect(await this.read()).toBe(hex('14000000 0200 0410 63000000 01000000 01000100'));
    expect(await this.read()).toBe(ok(99));
  }
}

const told = ({ status, data }: UsbResult) => (status === 'ok' ? hex(data) : status);

/** The device model, with no carrier between it and the test. */
export async function attach(options: DeviceOptions = {}) {
  const warnings: string[] = [];
  const settings = resolveSettings({ onWarning: (text) => warnings.push(text), ...options }, LIBRARY_DEFAULTS);
  const simulator = await Simulator.start(settings);
  const usb = new UsbHost('webusb').add(1, simulator.responder, settings.usb);
  usb.plug();
  onTestFinished(() => {
    usb.unplug();
    return simulator.stop();
  });
  return { device: new Device(simulator), host: new Host(usb), usb, warnings };
}

/** With a session open. `handle` is that of the first object. */
export async function inSession(options: DeviceOptions = {}) {
  const attached = await attach(options);
  expect(await attached.host.ask('10000000 0100 0210 00000000 01000000')).toBe(hex('0c000000 0300 0120 00000000'));
  return { ...attached, handle: (await attached.device.ls('/'))[0]?.handle ?? 0 };
}

/** What a second initiator finds in an object. */
export async function contentOf(device: Device, handle: number) {
  return hex(await (await device.connect()).download(handle));
}
