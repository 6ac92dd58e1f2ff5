import {
  CONTAINER_HEADER_SIZE,
  ContainerHeader,
  ContainerType,
  decode,
  Endpoint,
  type UsbInterceptor,
  type UsbPort,
  type UsbTransfer,
} from 'mtpsim/plugin';
import { perLink } from '../per-link.ts';

const TYPE_MASK = 0x60;
const CLASS_TYPE = 0x20;

export const isClassRequest = ({ setup }: UsbTransfer, request: number): boolean =>
  setup?.request === request && (setup.requestType & TYPE_MASK) === CLASS_TYPE;

export const isStandardRequest = ({ setup }: UsbTransfer, request: number): boolean =>
  setup?.request === request && (setup.requestType & TYPE_MASK) === 0;

export const isBulk = ({ endpoint }: UsbTransfer): boolean =>
  endpoint === Endpoint.BulkIn || endpoint === Endpoint.BulkOut;

/** Leaves a transfer unanswered for as long as `waitFor` gives something to wait for. */
export const blockTransfers =
  (waitFor: (transfer: UsbTransfer, port: UsbPort) => Promise<unknown> | false | undefined): UsbInterceptor =>
  async (transfer, next, port) => {
    const waiting = waitFor(transfer, port);
    if (waiting) await waiting;
    return next();
  };

export const headerOf = (bytes: Uint8Array | undefined): ContainerHeader | undefined =>
  bytes && bytes.length >= CONTAINER_HEADER_SIZE ? decode(ContainerHeader, bytes, { lenient: true }) : undefined;

/** Follows what a host writes. The function gives the header of the command or data container that a transfer opens. */
export function containerReader(): (transfer: UsbTransfer, port: UsbPort) => ContainerHeader | undefined {
  const link = perLink((): { command?: ContainerHeader | undefined } => ({}));
  return ({ endpoint, data }, port) => {
    const header = endpoint === Endpoint.BulkOut ? headerOf(data) : undefined;
    if (!header) return undefined;
    const state = link(port);
    const { command } = state;
    const isCommand = header.type === ContainerType.Command && header.length === data?.length;
    const isItsData = header.type === ContainerType.Data && header.transactionId === command?.transactionId;
    state.command = isCommand ? header : undefined;
    return isCommand || isItsData ? header : undefined;
  };
}
