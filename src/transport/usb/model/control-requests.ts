/** Endpoint 0. A request that the device does not know, or that makes no sense now, is stalled. */
import { ClassRequest, IN, Recipient, RequestType, type Setup, StandardRequest } from '../../../protocol/usb.ts';
import { CONFIGURATION, OS_VENDOR_CODE, osDescriptor, standardDescriptor } from './descriptors.ts';
import type { UsbDevice } from './usb-device.ts';

/** The bytes for the host: empty for a request with no data stage, or undefined to stall. */
type Answer = Uint8Array | readonly number[] | undefined;
type Handler = (device: UsbDevice, setup: Setup, data: Uint8Array) => Answer;

const ENDPOINT_HALT = 0;
const FUNCTION_SUSPEND = 0;
/** The features U1_ENABLE and U2_ENABLE, each with its bit of the device's status (USB 3.2 §9.4.5). */
const LINK_POWER_BITS: Readonly<Record<number, number>> = { 48: 0b0100, 49: 0b1000 };
const SELF_POWERED = 1;
const CANCELLATION_CODE = 0x4001;
const DONE: Answer = [];

const isControl = (endpoint: number): boolean => (endpoint & ~IN) === 0;

function setHalt(device: UsbDevice, { value, index }: Setup, isHalted: boolean): Answer {
  const queue = device.mtp?.queueOf(index);
  if (value !== ENDPOINT_HALT || !(queue || isControl(index))) return undefined;
  if (queue) queue.isHalted = isHalted;
  return DONE;
}

function setLinkPower(device: UsbDevice, { value }: Setup, isEnabled: boolean): Answer {
  const bit = LINK_POWER_BITS[value];
  if (!bit || device.description.speed !== 'super' || !device.mtp) return undefined;
  device.linkPower = isEnabled ? device.linkPower | bit : device.linkPower & ~bit;
  return DONE;
}

const superSpeedOnly: Handler = ({ description }) => (description.speed === 'super' ? DONE : undefined);

/** The device has one interface, which exists only while it is configured. */
const ofInterface =
  (handler: (mtp: NonNullable<UsbDevice['mtp']>, setup: Setup, data: Uint8Array) => Answer): Handler =>
  ({ mtp }, setup, data) =>
    mtp && (setup.index & 0xff) === 0 ? handler(mtp, setup, data) : undefined;

const suspendFunction: Handler = ({ description, mtp }, { value, index }) =>
  description.speed === 'super' && mtp && value === FUNCTION_SUSPEND && (index & 0xff) === 0 ? DONE : undefined;

const CLASS = RequestType.Class | Recipient.Interface;

/** USB 2.0 §9.4, then the Still Image definition §5.2. */
const REQUESTS: readonly (readonly [requestType: number, request: number, handler: Handler])[] = [
  [IN | Recipient.Device, StandardRequest.GetStatus, ({ linkPower }) => [SELF_POWERED | linkPower, 0]],
  [IN | Recipient.Interface, StandardRequest.GetStatus, ofInterface(() => [0, 0])],
  [
    IN | Recipient.Endpoint,
    StandardRequest.GetStatus,
    ({ mtp }, { index }) =>
      isControl(index) || mtp?.queueOf(index) ? [Number(mtp?.queueOf(index)?.isHalted ?? 0), 0] : undefined,
  ],
  [Recipient.Endpoint, StandardRequest.ClearFeature, (device, setup) => setHalt(device, setup, false)],
  [Recipient.Endpoint, StandardRequest.SetFeature, (device, setup) => setHalt(device, setup, true)],
  [Recipient.Device, StandardRequest.ClearFeature, (device, setup) => setLinkPower(device, setup, false)],
  [Recipient.Device, StandardRequest.SetFeature, (device, setup) => setLinkPower(device, setup, true)],
  [Recipient.Interface, StandardRequest.SetFeature, suspendFunction],
  [Recipient.Device, StandardRequest.SetAddress, (_, { value }) => (value < 128 ? DONE : undefined)],
  [Recipient.Device, StandardRequest.SetSel, superSpeedOnly],
  [Recipient.Device, StandardRequest.SetIsochronousDelay, superSpeedOnly],
  [
    IN | Recipient.Device,
    StandardRequest.GetDescriptor,
    ({ description }, { value }) => standardDescriptor(description, value >> 8, value & 0xff),
  ],
  [IN | Recipient.Device, StandardRequest.GetConfiguration, ({ mtp }) => [mtp ? CONFIGURATION : 0]],
  [
    Recipient.Device,
    StandardRequest.SetConfiguration,
    (device, { value }) => {
      if (value !== 0 && value !== CONFIGURATION) return undefined;
      device.configure(value === CONFIGURATION);
      return DONE;
    },
  ],
  [IN | Recipient.Interface, StandardRequest.GetInterface, ofInterface(() => [0])],
  [
    Recipient.Interface,
    StandardRequest.SetInterface,
    ofInterface((mtp, { value }) => {
      if (value !== 0) return undefined;
      mtp.clearHalts();
      return DONE;
    }),
  ],
  [
    CLASS,
    ClassRequest.Cancel,
    ofInterface((mtp, _, data) => {
      if (data.length !== 6 || Buffer.from(data).readUInt16LE() !== CANCELLATION_CODE) return undefined;
      mtp.cancel();
      return DONE;
    }),
  ],
  [IN | CLASS, ClassRequest.GetExtendedEventData, ofInterface((mtp) => mtp.extendedEventData())],
  [
    CLASS,
    ClassRequest.DeviceReset,
    ofInterface((mtp) => {
      mtp.resetDevice();
      return DONE;
    }),
  ],
  [IN | CLASS, ClassRequest.GetDeviceStatus, ofInterface((mtp) => mtp.deviceStatus())],
  ...[Recipient.Device, Recipient.Interface].map((recipient): readonly [number, number, Handler] => [
    IN | RequestType.Vendor | recipient,
    OS_VENDOR_CODE,
    ({ description }, { index }) => (description.hasOsDescriptors ? osDescriptor(index) : undefined),
  ]),
];

export function answerControl(device: UsbDevice, setup: Setup, data: Uint8Array): Uint8Array | undefined {
  const handler = REQUESTS.find(
    ([requestType, request]) => requestType === setup.requestType && request === setup.request,
  )?.[2];
  const answer = handler?.(device, setup, data);
  return answer && Uint8Array.from(answer).subarray(0, setup.length);
}
