/** How the scenario and the trace reach beyond their own device. It is no part of `PluginDevice`, which is public. */
import type { PluginDevice } from './plugin.ts';

/** The same plug-in's views of other devices. */
export interface OtherDevices {
  /** As `device=NAME` finds it. */
  named(name: string): PluginDevice;
  /** Those that were started together with this one. */
  added(): PluginDevice[];
}

export const OTHER_DEVICES = new WeakMap<PluginDevice, OtherDevices>();

export function otherDevices(device: PluginDevice): OtherDevices {
  const others = OTHER_DEVICES.get(device);
  if (!others) throw new TypeError('this is not a device that was given to a plug-in');
  return others;
}
