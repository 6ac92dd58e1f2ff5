import { CodeTable } from '../code-table.ts';

/** MTP 1.1 Appendix G. */
export const Event = {
  Undefined: 0x4000,
  CancelTransaction: 0x4001,
  ObjectAdded: 0x4002,
  ObjectRemoved: 0x4003,
  StoreAdded: 0x4004,
  StoreRemoved: 0x4005,
  DevicePropChanged: 0x4006,
  ObjectInfoChanged: 0x4007,
  DeviceInfoChanged: 0x4008,
  RequestObjectTransfer: 0x4009,
  StoreFull: 0x400a,
  DeviceReset: 0x400b,
  StorageInfoChanged: 0x400c,
  CaptureComplete: 0x400d,
  UnreportedStatus: 0x400e,
  ObjectPropChanged: 0xc801,
  ObjectPropDescChanged: 0xc802,
  ObjectReferencesChanged: 0xc803,
  // microsoft.com/DeviceServices: 1.0
  ServiceAdded: 0xc301,
  ServiceRemoved: 0xc302,
  ServicePropChanged: 0xc303,
  MethodComplete: 0xc304,
} as const;
export type Event = (typeof Event)[keyof typeof Event];

export const eventCodes = new CodeTable('event', Event);
