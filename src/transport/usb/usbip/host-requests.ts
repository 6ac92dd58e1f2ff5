/**
 * MtpSim's extension of USB/IP for programs that share a device: requests that a kernel would answer itself. They never
 * reach the device. native/common/usbip.h describes each.
 */

import type { UsbInterface } from '../../../profile/usb-layout.ts';
import { NO_BYTES } from '../../../protocol/bytes.ts';
import { Recipient, RequestType, type UsbTransfer } from '../../../protocol/usb.ts';
import type { Holder, KernelState, Refusal } from '../bus/kernel-state.ts';

export const HostRequest = {
  Open: 1,
  Claim: 2,
  Release: 3,
  GetDriver: 4,
  Detach: 5,
  Attach: 6,
  MayConfigure: 7,
} as const;

const DRIVER_BOUND = Uint8Array.of(1);

/** Whether a transfer needs a claim on this interface. Linux lets vendor requests through without one. */
export function usesInterface({ setup, endpoint }: UsbTransfer, { number, endpoints }: UsbInterface): boolean {
  const has = (wanted: number): boolean => endpoints.some(({ address }) => address === wanted);
  if (!setup) return has(endpoint);
  if ((setup.requestType & RequestType.Mask) === RequestType.Vendor) return false;
  const [recipient, index] = [setup.requestType & Recipient.Mask, setup.index & 0xff];
  return recipient === Recipient.Interface ? index === number : recipient === Recipient.Endpoint && has(index);
}

export function answerHostRequest(
  state: KernelState,
  holder: Holder,
  request: number,
  interfaceNumber: number,
): Uint8Array | Refusal {
  switch (request) {
    case HostRequest.Open:
      return state.isAccessible ? NO_BYTES : 'Access';
    case HostRequest.Claim:
      return state.claim(interfaceNumber, holder) ?? NO_BYTES;
    case HostRequest.Release:
      return state.release(interfaceNumber, holder) ?? NO_BYTES;
    case HostRequest.GetDriver: {
      const driver = state.driverOf(interfaceNumber);
      return driver ? Buffer.from(driver) : 'NoData';
    }
    case HostRequest.Detach:
      return state.detach(interfaceNumber) ?? NO_BYTES;
    case HostRequest.Attach:
      return state.attach(interfaceNumber) ?? (state.driverOf(interfaceNumber) ? DRIVER_BOUND : NO_BYTES);
    case HostRequest.MayConfigure:
      return state.hasBoundInterface ? 'Busy' : NO_BYTES;
    default:
      return 'Invalid';
  }
}
