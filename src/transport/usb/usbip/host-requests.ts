/**
 * MtpSim's extension of USB/IP for programs that share a device: requests that a kernel would answer itself. They never
 * reach the device. native/common/usbip.h describes each.
 */
import { NO_BYTES } from '../../../protocol/bytes.ts';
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
