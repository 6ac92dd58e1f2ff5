/** A device's interfaces as its host learns them: from the configuration descriptor. */
import { Recipient, RequestType, type UsbTransfer } from '../../../protocol/usb.ts';
import { standardDescriptor, type UsbDescription } from '../model/descriptors.ts';

const DescriptorType = { Configuration: 2, Interface: 4, Endpoint: 5 } as const;

export interface HostInterface {
  readonly number: number;
  readonly endpoints: number[];
}

export function interfacesOf(description: UsbDescription): HostInterface[] {
  const bytes = Buffer.from(standardDescriptor(description, DescriptorType.Configuration, 0) ?? []);
  const interfaces: HostInterface[] = [];
  for (let at = 0; at < bytes.length; at += bytes.readUInt8(at)) {
    const [type, id] = [bytes.readUInt8(at + 1), bytes.readUInt8(at + 2)];
    if (type === DescriptorType.Interface) interfaces.push({ number: id, endpoints: [] });
    if (type === DescriptorType.Endpoint) interfaces.at(-1)?.endpoints.push(id);
  }
  return interfaces;
}

/** Whether a transfer needs a claim on this interface. Linux lets vendor requests through without one. */
export function usesInterface({ setup, endpoint }: UsbTransfer, { number, endpoints }: HostInterface): boolean {
  if (!setup) return endpoints.includes(endpoint);
  if ((setup.requestType & RequestType.Mask) === RequestType.Vendor) return false;
  const [recipient, index] = [setup.requestType & Recipient.Mask, setup.index & 0xff];
  return recipient === Recipient.Interface
    ? index === number
    : recipient === Recipient.Endpoint && endpoints.includes(index);
}
