/** Endpoint 0. A request that the device does not know, or that makes no sense now, is stalled. */
import { ClassRequest, IN, Recipient, RequestType, type Setup, StandardRequest } from '../../../protocol/usb.ts';
import { CONFIGURATION, OS_VENDOR_CODE, osDescriptor, standardDescriptor } from './descriptors.ts';
import type { EndpointQueue } from './pending-transfer.ts';
import { isControl } from './routing.ts';
import type { UsbDevice } from './usb-device.ts';

/** The bytes for the host: empty for a request with no data stage, or undefined to stall. */
type Answer = Uint8Array | readonly number[] | undefined;
type Handler = (device: UsbDevice, setup: Setup, data: Uint8Array) => Answer;
type Requests = readonly (readonly [requestType: number, request: number, handler: Handler])[];

const ENDPOINT_HALT = 0;
const FUNCTION_SUSPEND = 0;
/** The features U1_ENABLE and U2_ENABLE, each with its bit of the device's status (USB 3.2 §9.4.5). */
const LINK_POWER_BITS: Readonly<Record<number, number>> = { 48: 0b0100, 49: 0b1000 };
const SELF_POWERED = 1;
const CANCELLATION_CODE = 0x4001;
const DONE: Answer = [];

/** The standard requests to an endpoint, which `find` looks up by its address. */
function endpointRequests(find: (device: UsbDevice, address: number) => EndpointQueue | undefined): Requests {
  const setHalt =
    (isHalted: boolean): Handler =>
    (device, { value, index }) => {
      const queue = find(device, index);
      if (value !== ENDPOINT_HALT || !(queue || isControl(index))) return undefined;
      if (queue) queue.isHalted = isHalted;
      return DONE;
    };
  const getStatus: Handler = (device, { index }) => {
    const queue = find(device, index);
    return queue || isControl(index) ? [Number(queue?.isHalted ?? 0), 0] : undefined;
  };
  return [
    [IN | Recipient.Endpoint, StandardRequest.GetStatus, getStatus],
    [Recipient.Endpoint, StandardRequest.ClearFeature, setHalt(false)],
    [Recipient.Endpoint, StandardRequest.SetFeature, setHalt(true)],
  ];
}

function setLinkPower(device: UsbDevice, { value }: Setup, isEnabled: boolean): Answer {
  const bit = LINK_POWER_BITS[value];
  if (!bit || device.description.speed !== 'super' || !device.mtp) return undefined;
  device.linkPower = isEnabled ? device.linkPower | bit : device.linkPower & ~bit;
  return DONE;
}

const superSpeedOnly: Handler = ({ description }) => (description.speed === 'super' ? DONE : undefined);

/** The MTP interface, which is number 0 after routing, and exists only while the device is configured. */
const ofInterface =
  (handler: (mtp: NonNullable<UsbDevice['mtp']>, setup: Setup, data: Uint8Array) => Answer): Handler =>
  ({ mtp }, setup, data) =>
    mtp && (setup.index & 0xff) === 0 ? handler(mtp, setup, data) : undefined;

const suspendFunction: Handler = ({ description }, { value }) =>
  description.speed === 'super' && value === FUNCTION_SUSPEND ? DONE : undefined;

/** The standard requests to an interface, each of which has one alternate setting. */
function interfaceRequests(
  exists: (device: UsbDevice, number: number) => boolean | undefined,
  clearHalts: (device: UsbDevice, number: number) => void,
): Requests {
  const ifExists =
    (handler: Handler): Handler =>
    (device, setup, data) =>
      exists(device, setup.index & 0xff) ? handler(device, setup, data) : undefined;
  const setInterface: Handler = (device, { value, index }) => {
    if (value !== 0) return undefined;
    clearHalts(device, index & 0xff);
    return DONE;
  };
  return [
    [IN | Recipient.Interface, StandardRequest.GetStatus, ifExists(() => [0, 0])],
    [Recipient.Interface, StandardRequest.SetFeature, ifExists(suspendFunction)],
    [IN | Recipient.Interface, StandardRequest.GetInterface, ifExists(() => [0])],
    [Recipient.Interface, StandardRequest.SetInterface, ifExists(setInterface)],
  ];
}

const CLASS = RequestType.Class | Recipient.Interface;

/** USB 2.0 §9.4, then the Still Image definition §5.2. */
const REQUESTS: Requests = [
  [IN | Recipient.Device, StandardRequest.GetStatus, ({ linkPower }) => [SELF_POWERED | linkPower, 0]],
  [Recipient.Device, StandardRequest.ClearFeature, (device, setup) => setLinkPower(device, setup, false)],
  [Recipient.Device, StandardRequest.SetFeature, (device, setup) => setLinkPower(device, setup, true)],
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
  ...interfaceRequests(
    ({ mtp }, number) => mtp && number === 0,
    ({ mtp }) => mtp?.clearHalts(),
  ),
  ...endpointRequests(({ mtp }, address) => mtp?.queueOf(address)),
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
    ({ description }, { index }) => (description.hasOsDescriptors ? osDescriptor(description, index) : undefined),
  ]),
];

const IDLE_REQUESTS: Requests = [
  ...interfaceRequests(
    ({ idle }, number) => idle?.has(number),
    ({ idle }, number) => idle?.clearHalts(number),
  ),
  ...endpointRequests(({ idle }, address) => idle?.queueOf(address)),
];

function answerFrom(requests: Requests, device: UsbDevice, setup: Setup, data: Uint8Array): Uint8Array | undefined {
  const handler = requests.find(
    ([requestType, request]) => requestType === setup.requestType && request === setup.request,
  )?.[2];
  const answer = handler?.(device, setup, data);
  return answer && Uint8Array.from(answer).subarray(0, setup.length);
}

/** Answers a request to the device, or to the MTP interface or one of its endpoints. */
export const answerControl = (device: UsbDevice, setup: Setup, data: Uint8Array): Uint8Array | undefined =>
  answerFrom(REQUESTS, device, setup, data);

/** Answers a request to any other interface or endpoint. */
export function answerIdleControl(device: UsbDevice, setup: Setup, data: Uint8Array): Uint8Array | undefined {
  const { requestType, index } = setup;
  if ((requestType & RequestType.Mask) === RequestType.Standard) return answerFrom(IDLE_REQUESTS, device, setup, data);
  const isForInterface = (requestType & Recipient.Mask) === Recipient.Interface;
  const exists = isForInterface ? device.idle?.has(index & 0xff) : device.idle?.queueOf(index);
  return exists ? new Uint8Array() : undefined;
}
