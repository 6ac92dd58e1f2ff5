import { DeviceInfo, formatCodes, Operation, type PluginDevice, Response, responseCodes } from 'mtpsim/plugin';
import type { Step, Watcher } from './step.ts';
import { describedObjectOf } from './uploads.ts';

/** An initiator needs these before it can know the list. */
const ALWAYS_ALLOWED: readonly number[] = [Operation.GetDeviceInfo, Operation.OpenSession, Operation.CloseSession];

/** Whether the initiator keeps to what the device says of itself. */
export class CapabilityWatcher implements Watcher {
  readonly #device: PluginDevice;
  /** The last that it was given, which a quirk or a recording may have made unlike the profile. */
  #info: DeviceInfo | undefined;

  constructor(device: PluginDevice) {
    this.#device = device;
  }

  answered(step: Step): void {
    const { request, response, verdict, complain } = step;
    if (request.code === Operation.GetDeviceInfo && response?.code === Response.OK)
      this.#info = step.answer(DeviceInfo);

    // Where the device performs what it does not list, the list is to blame.
    const isListed = (this.#info?.operationsSupported ?? this.#device.operations).includes(request.code);
    if (verdict === Response.OperationNotSupported && !isListed && !ALWAYS_ALLOWED.includes(request.code))
      complain('unadvertised-operation', 'DeviceInfo does not list this operation');

    if (verdict === Response.DevicePropNotSupported)
      complain('unadvertised-property', 'DeviceInfo does not list this property', '5.1.1.8');
    if (verdict === Response.InvalidObjectPropCode || verdict === Response.ObjectPropNotSupported)
      complain('unadvertised-property', 'GetObjectPropsSupported does not list this property for the format');
    if (verdict === Response.InvalidDevicePropValue || verdict === Response.InvalidObjectPropValue) {
      const section = verdict === Response.InvalidDevicePropValue ? '5.1.2.1' : undefined;
      complain('invalid-value', `the device refused a value with ${responseCodes.name(verdict)}`, section);
    }

    const format = describedObjectOf(step)?.format;
    if (format && !this.#formats().includes(format))
      complain('unadvertised-format', `DeviceInfo does not list the format ${formatCodes.name(format)}`);
  }

  #formats(): readonly number[] {
    const { formats, services = [] } = this.#device.profile;
    const listed = this.#info?.playbackFormats ?? formats.filter(({ playback }) => playback).map(({ code }) => code);
    // A service lists its own, in ServiceInfo.
    return [...listed, ...services.flatMap((each) => [...each.formats, ...each.methods]).map(({ code }) => code)];
  }
}
