/** What the device says of itself and of its storages. */
import {
  DeviceInfo,
  DeviceProperty,
  Event,
  Operation,
  type Quirk,
  Response,
  StorageIds,
  StorageInfo,
} from 'mtpsim/plugin';
import { alterSent, chain, markedReply, onOperations, refuse } from '../interceptors.ts';
import { perLink } from '../per-link.ts';

const PLACEHOLDER = 0xfeed_face;

export const DEVICE_QUIRKS: readonly Quirk[] = [
  {
    name: 'locked-no-storage',
    summary:
      'The session opens, but no storage is reported until the unlock command. Newer phones then leave the bus and return, as the restart command does.',
    seenOn: ['Android'],
    start({ device, onSwitchOff }) {
      void device.command('lock');
      onSwitchOff(() => void device.command('unlock'));
      return {};
    },
  },
  {
    name: 'placeholder-storage-id',
    summary:
      'GetStorageIDs first gives 0xFEEDFACE, and the real storages follow the events StoreRemoved and StoreAdded. Chosen: the events come right after that first answer.',
    seenOn: ['Apple iPhone'],
    start(context) {
      const link = perLink(() => ({ isTrusted: false }));
      return {
        intercept: alterSent(context, Operation.GetStorageIDs, StorageIds, (ids, transaction) => {
          const { connection } = transaction;
          if (link(connection).isTrusted) return ids;
          link(connection).isTrusted = true;
          transaction.afterwards(() => {
            connection.sendEvent(Event.StoreRemoved, [PLACEHOLDER]);
            for (const id of ids) connection.sendEvent(Event.StoreAdded, [id]);
          });
          return [PLACEHOLDER];
        }),
      };
    },
  },
  {
    name: 'initiator-dependent-info',
    summary:
      'DeviceInfo gains operations once the host has set SessionInitiatorVersionInfo (0xD406). Chosen: only DeleteObject, which is unsupported until then; the property can be set even if the profile lacks it.',
    seenOn: ['Panasonic cameras'],
    start(context) {
      const link = perLink(() => ({ hasInitiatorInfo: false }));
      const property = DeviceProperty.SessionInitiatorVersionInfo;
      const hasProperty = context.device.profile.deviceProperties.some(({ code }) => code === property);
      return {
        intercept: chain(
          onOperations(context, [Operation.SetDevicePropValue], async (transaction, next) => {
            if (transaction.params[0] !== property) return next();
            const reply = hasProperty ? await next() : markedReply(context, transaction, Response.OK);
            link(transaction.connection).hasInitiatorInfo ||= reply.code === Response.OK;
            return reply;
          }),
          refuse(
            context,
            [Operation.DeleteObject],
            Response.OperationNotSupported,
            ({ connection }) => !link(connection).hasInitiatorInfo,
          ),
          alterSent(context, Operation.GetDeviceInfo, DeviceInfo, (info, { connection }) => ({
            ...info,
            operationsSupported: info.operationsSupported.filter(
              (code) => code !== Operation.DeleteObject || link(connection).hasInitiatorInfo,
            ),
          })),
        ),
      };
    },
  },
  {
    name: 'unannounced-android-ops',
    summary: "Android's extra operations are listed without android.com in the extension string.",
    seenOn: ['Samsung phones'],
    start: (context) => ({
      intercept: alterSent(context, Operation.GetDeviceInfo, DeviceInfo, (info) => ({
        ...info,
        vendorExtensionDescription: info.vendorExtensionDescription.replace(/\bandroid\.com:[^;]*(; ?)?/g, ''),
      })),
    }),
  },
  {
    name: 'empty-storage-name',
    summary: 'StorageDescription is empty.',
    seenOn: ['Ricoh Theta V'],
    start: (context) => ({
      intercept: alterSent(context, Operation.GetStorageInfo, StorageInfo, (info) => ({
        ...info,
        storageDescription: '',
      })),
    }),
  },
];
