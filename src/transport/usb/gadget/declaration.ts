import { transport } from '../../declare.ts';
import type { UsbOptions } from '../descriptors.ts';
import { UsbDevice } from '../usb-device.ts';
import type { GadgetOptions } from './gadget.ts';

export interface GadgetSettings extends Omit<GadgetOptions, 'bindsAtStart'> {
  readonly usb: UsbOptions;
  readonly announce: boolean;
}

export const gadget = transport({
  name: 'gadget',
  label: 'gadget',
  family: 'usb',
  needsHardware: true,
  async start(responder, { usb, serial, udc, functionfs, announce, warn }: GadgetSettings) {
    const { startGadget } = await import('./gadget.ts');
    const device = new UsbDevice(responder, 'gadget', usb);
    return startGadget(device, { serial, udc, functionfs, bindsAtStart: announce, warn });
  },
  async check() {
    const plan = (await import('./machine.ts')).examineGadget(undefined);
    await (await import('./system.ts')).loadSystem();
    return plan;
  },
});
