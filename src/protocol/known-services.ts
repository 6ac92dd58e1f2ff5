/** What the Windows SDK's headers call these. The engine knows a service by them, never by its codes or its name. */

export const ServiceGuid = {
  Contacts: 'dd04d5fc-9d6e-4f76-9dcf-eca6339b7389',
  Calendar: 'e4dfdbd3-7f04-45e9-9fa1-5ca0eaeb0ae3',
  Tasks: 'bb340c54-b5c6-491d-8827-28d0e7631903',
  Notes: '5c017aea-e706-4719-8cc0-a303836fd321',
  Ringtones: 'd0eace0e-707d-4106-8d38-4f560e6a9f8e',
  Hints: 'c8a98b1f-6b19-4e79-a414-67ea4c39eec2',
  Status: '0b9f1048-b94b-dc9a-4ed7-fe4fed3a0deb',
  Metadata: '332ffe6a-af65-41e1-a0af-d3e2627bdf54',
  FullEnumSync: '28d3aac9-c075-44be-8881-65f38d305909',
  AnchorSync: '056d8b9e-ad7a-44fc-946f-1d63a25cda9a',
} as const;

export const FormatGuid = {
  VCalendar1: '23f7a5a5-f7d3-4585-a1ff-76e2d45c9121',
  ICalendar: 'cc4538cb-7890-41b7-a3f1-b6e60bdd2a61',
  DeviceMetadataCAB: 'e1809599-4303-4e3b-9244-99c62c254551',
  FullEnumSyncKnowledge: '221bce32-221b-4f45-b48b-80de9a93a44a',
  AnchorSyncKnowledge: '37c550bc-f231-4727-bbbc-4cb33a3f3ecd',
  AnchorResults: 'f35527c1-ce4a-487a-9d29-93833569321e',
} as const;

export const MethodGuid = {
  BeginSync: '63803e07-c713-45d3-8119-3479b31d3592',
  EndSync: '40f3f0f7-a539-422e-98dd-fd8d385c8849',
  GetChangesSinceAnchor: FormatGuid.AnchorSyncKnowledge,
} as const;

export const Namespace = {
  Generic: 'ef6b490d-5cd8-437a-affc-da8b60ee4a3c',
  Status: '49cd1f76-5626-4b17-a4e8-18b4aa1a2213',
  Ringtones: '7d05d925-32e6-4790-9205-54764bb3cb74',
  Metadata: '68bb7eeb-9eef-45bd-8de6-3b92a57cae1e',
  Sync: '703d392c-532c-4607-9158-9cea742f3a16',
  SyncedObject: '37364f58-2f74-4981-99a5-7ae28aeee319',
  FullEnumSync: '63b10e6c-4f3a-456d-95cb-9894edec9fa5',
  AnchorSync: 'e65b8fb7-8fc7-4278-b9a3-ba14c2db40fa',
  AnchorResults: '516b5dce-8d45-430f-805c-25e5106d8b1f',
} as const;

export const ContentType = {
  Audio: '4ad2c85e-5e2d-45e5-8864-4f229e3c6cf0',
  Image: 'ef2107d5-a52a-4243-a26b-62d4176d7603',
  Video: '9261b03c-3d78-4519-85e3-02c5e1f50bb9',
  Document: '680adf52-950a-4041-9b41-65e393648155',
  Playlist: '1a33f7e4-af13-48f5-994e-77369dfe04a3',
  AudioAlbum: 'aa18737e-5009-48fa-ae21-85f24383b4e6',
  MediaCast: '5e88b3cc-3e65-4e62-bfff-229495253ab0',
  GenericFile: '0085e0a6-8d34-45d7-bc5c-447e59c73d48',
  Unspecified: '28d8d31e-249c-454e-aabc-34883168e634',
} as const;

export const KNOWLEDGE_FORMATS: readonly string[] = [FormatGuid.FullEnumSyncKnowledge, FormatGuid.AnchorSyncKnowledge];

const key = (namespace: string, id: number): { readonly namespace: string; readonly id: number } => ({ namespace, id });

export const Key = {
  LanguageLocale: key(Namespace.Generic, 27),
  DateModified: key(Namespace.Generic, 40),
  NetworkName: key(Namespace.Status, 7),
  BatteryLife: key(Namespace.Status, 10),
  StorageCapacity: key(Namespace.Status, 12),
  StorageFreeSpace: key(Namespace.Status, 13),
  DefaultRingtone: key(Namespace.Ringtones, 2),
  ContentID: key(Namespace.Metadata, 3),
  DefaultCAB: key(Namespace.Metadata, 4),
  SyncFormat: key(Namespace.Sync, 2),
  LastAuthorProxyID: key(Namespace.SyncedObject, 2),
  FullEnumVersionProps: key(Namespace.FullEnumSync, 3),
  FullEnumReplicaID: key(Namespace.FullEnumSync, 4),
  FullEnumKnowledgeObjectID: key(Namespace.FullEnumSync, 7),
  FullEnumLastSyncProxyID: key(Namespace.FullEnumSync, 8),
  AnchorVersionProps: key(Namespace.AnchorSync, 2),
  AnchorReplicaID: key(Namespace.AnchorSync, 3),
  AnchorKnowledgeObjectID: key(Namespace.AnchorSync, 4),
  AnchorLastSyncProxyID: key(Namespace.AnchorSync, 5),
  AnchorCurrentAnchor: key(Namespace.AnchorSync, 6),
  AnchorState: key(Namespace.AnchorResults, 2),
  Anchor: key(Namespace.AnchorResults, 3),
  ResultObjectID: key(Namespace.AnchorResults, 4),
} as const;
