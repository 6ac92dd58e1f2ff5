/** The descriptors, and the standard requests. */
import { Operation, type Quirk, Response, StandardRequest, type UsbTransfer } from 'mtpsim/plugin';
import { refuse } from '../interceptors.ts';
import { perLink } from '../per-link.ts';
import { blockTransfers, isStandardRequest } from './transfers.ts';

/** The wValue of GET_DESCRIPTOR for string 0xEE. */
const OS_STRING = 0x03ee;
const FROM_ENDPOINT = 0x82;

const isReleasing = (transfer: UsbTransfer): boolean =>
  isStandardRequest(transfer, StandardRequest.SetInterface) ||
  (isStandardRequest(transfer, StandardRequest.GetStatus) && transfer.setup?.requestType === FROM_ENDPOINT);

export const INTERFACE_QUIRKS: readonly Quirk[] = [
  {
    name: 'vendor-class-interface',
    summary:
      'The interface has class 0xFF, not 6, from the next time it is plugged in. Chosen: subclass 0xFF, protocol 0.',
    seenOn: ['Amazon Kindle', 'Garmin Venu 2'],
    usbOnly: true,
    start: () => ({ alterUsb: (usb) => ({ ...usb, interfaceClass: [0xff, 0xff, 0] }) }),
  },
  {
    name: 'leftover-data',
    summary:
      'After a program ends in mid-download, the next one reads the rest of that file in answer to OpenSession. It applies from the next time the device is plugged in.',
    seenOn: ['Xiaomi POCO X7 Pro'],
    usbOnly: true,
    start: () => ({ alterUsb: (usb) => ({ ...usb, keepsUnreadData: true }) }),
  },
  {
    name: 'needs-os-descriptor',
    summary:
      'It works only once the host has read the Microsoft OS descriptor, string 0xEE. Chosen: until then OpenSession gets General_Error.',
    seenOn: ['SanDisk Sansa Clip', 'SanDisk Sansa Fuze', 'SanDisk Sansa e200 v2', 'two LG devices'],
    usbOnly: true,
    start(context) {
      const link = perLink(() => ({ isProbed: false }));
      return {
        interceptUsb(transfer, next, port) {
          if (isStandardRequest(transfer, StandardRequest.GetDescriptor) && transfer.setup?.value === OS_STRING)
            link(port).isProbed = true;
          return next();
        },
        // A gadget's descriptors are served by the kernel, so the read would never be seen.
        intercept: refuse(
          context,
          [Operation.OpenSession],
          Response.GeneralError,
          ({ connection }) => !link(connection).isProbed && connection.transport !== 'gadget',
        ),
      };
    },
  },
  {
    name: 'hang-on-release',
    summary:
      "It locks up if the host asks for an endpoint's status or releases the interface while closing. Chosen: GET_STATUS or SET_INTERFACE after CloseSession leaves every transfer unanswered until the device is replugged.",
    seenOn: ['SanDisk Sansa players', 'Toshiba Gigabeat players'],
    usbOnly: true,
    start(context) {
      const link = perLink(() => ({ isClosing: false, isLocked: false }));
      return {
        intercept({ code, connection }, next) {
          link(connection).isClosing = code === Operation.CloseSession;
          return next();
        },
        interceptUsb: blockTransfers((transfer, port) => {
          const state = link(port);
          state.isLocked ||= state.isClosing && isReleasing(transfer);
          return state.isLocked && context.switchedOff;
        }),
      };
    },
  },
  {
    name: 'stall-on-unsupported',
    summary: 'An unsupported operation gets no response: the bulk-in endpoint halts until the host clears it.',
    seenOn: ['PTP cameras'],
    usbOnly: true,
    start: (context) => ({
      async intercept(transaction, next) {
        const reply = await next();
        if (reply.code === Response.OperationNotSupported) {
          context.mark(transaction);
          transaction.connection.stall();
        }
        return reply;
      },
    }),
  },
];
