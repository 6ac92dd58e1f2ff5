import { DEFAULT_LAYOUT } from '../../../profile/usb-layout.ts';
import { transport } from '../../declare.ts';
import { UsbHost } from '../bus/usb-host.ts';
import type { UsbOptions } from '../model/descriptors.ts';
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
    if (responder.profile.usb.layout)
      warn(
        "the gadget has only the MTP interface, at addresses that its controller chooses; for the profile's interfaces, use --transport usbip",
      );
    // A controller carries one device, on a real bus.
    const device = new UsbHost('gadget').add(1, responder, { ...usb, layout: DEFAULT_LAYOUT });
    return startGadget(device, { serial, udc, functionfs, bindsAtStart: announce, warn });
  },
  async check() {
    const plan = (await import('./machine.ts')).examineGadget(undefined);
    await (await import('./system.ts')).loadSystem();
    return plan;
  },
});
