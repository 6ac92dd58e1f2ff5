/**
 * Which function of a composite device a transfer is for.
 *
 * Plug-ins and `MtpFunction` know the MTP interface as number 0, with the addresses in `Endpoint`, wherever the profile
 * puts it. FunctionFS renumbers a function's requests in the same way.
 */
import { DEFAULT_LAYOUT, MTP_ENDPOINTS, type MtpInterface, type UsbLayout } from '../../../profile/usb-layout.ts';
import { IN, Recipient, RequestType, type Setup, type UsbTransfer } from '../../../protocol/usb.ts';
import { OS_VENDOR_CODE } from './descriptors.ts';

export const isControl = (endpoint: number): boolean => (endpoint & ~IN) === 0;

/** The address in `to` of the endpoint that has this address in `from`. */
export function translateAddress(address: number, from: MtpInterface, to: MtpInterface): number | undefined {
  const role = MTP_ENDPOINTS.find((each) => from[each] === address);
  return role && to[role];
}

function translateIndex({ requestType, request, index }: Setup, mtp: MtpInterface): number | undefined {
  const recipient = requestType & Recipient.Mask;
  if (recipient === Recipient.Endpoint && !isControl(index)) return translateAddress(index, mtp, DEFAULT_LAYOUT.mtp);
  // In a request for an OS descriptor, wIndex is the feature.
  const isOsRequest =
    (requestType & (IN | RequestType.Mask)) === (IN | RequestType.Vendor) && request === OS_VENDOR_CODE;
  if (recipient !== Recipient.Interface || isOsRequest) return index;
  return (index & 0xff) === mtp.number ? index & 0xff00 : undefined;
}

/** The transfer as plug-ins and the MTP function see it. Undefined if it is for another interface or endpoint. */
export function routeToMtp(transfer: UsbTransfer, layout: UsbLayout): UsbTransfer | undefined {
  if (layout === DEFAULT_LAYOUT) return transfer;
  const { setup } = transfer;
  if (setup) {
    const index = translateIndex(setup, layout.mtp);
    return index === undefined ? undefined : { ...transfer, setup: { ...setup, index } };
  }
  const endpoint = translateAddress(transfer.endpoint, layout.mtp, DEFAULT_LAYOUT.mtp);
  return endpoint === undefined ? undefined : { ...transfer, endpoint };
}
