/** What Bluetooth needs of this machine. `doctor` and a failed start give the same advice, from here. */
import { EnvironmentError } from '../../common/errors.ts';
import { check } from '../libc.ts';
import { addressText } from './address.ts';
import { withHci } from './socket.ts';

const HCIGETDEVLIST = 0x8004_48d2;
const HCIGETDEVINFO = 0x8004_48d3;
const MAX_CONTROLLERS = 16;
const Flag = { Up: 1, PageScan: 8 } as const;

export interface Controller {
  readonly address: string;
  readonly isOn: boolean;
  readonly isConnectable: boolean;
}

const listControllers = (): Promise<Controller[]> =>
  withHci((ioctl) => {
    // struct hci_dev_list_req, then a struct hci_dev_info for each.
    const list = Buffer.alloc(4 + 8 * MAX_CONTROLLERS);
    list.writeUInt16LE(MAX_CONTROLLERS);
    check(ioctl(HCIGETDEVLIST, list), 'listing the controllers');
    const numbers = Array.from({ length: list.readUInt16LE() }, (_, index) => list.readUInt16LE(4 + 8 * index));
    return numbers
      .sort((left, right) => left - right)
      .map((number) => {
        const info = Buffer.alloc(92);
        info.writeUInt16LE(number);
        // A controller that has been removed meanwhile reads as off.
        ioctl(HCIGETDEVINFO, info);
        const has = (flag: number): boolean => (info.readUInt32LE(16) & flag) !== 0;
        return { address: addressText(info.subarray(10, 16)), isOn: has(Flag.Up), isConnectable: has(Flag.PageScan) };
      });
  });

/** The first connectable controller, else the first that is powered on. */
export async function findController(): Promise<Controller> {
  const all = await listControllers();
  const powered = all.filter(({ isOn }) => isOn);
  const controller = powered.find(({ isConnectable }) => isConnectable) ?? powered[0];
  if (controller) return controller;
  throw new EnvironmentError(
    all.length > 0
      ? 'the Bluetooth controller is off; run `bluetoothctl power on` or `sudo btmgmt power on`, and check `rfkill`'
      : 'this machine has no Bluetooth controller; plug one in, or use the virtual ones of docs/kernel-tests.md',
  );
}

export const whyUnreachable = ({ address, isConnectable }: Controller): string | undefined =>
  isConnectable
    ? undefined
    : `the Bluetooth controller ${address} accepts no connections yet; run \`bluetoothctl discoverable on\` or \`sudo btmgmt connectable on\``;
