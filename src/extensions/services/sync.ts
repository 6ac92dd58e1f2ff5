/** Full Enumeration Sync and Anchor Sync, for the service that inherits either. */
import { hash } from 'node:crypto';
import { impliedSyncValues } from '../../profile/services.ts';
import { encode } from '../../protocol/codec.ts';
import { Response } from '../../protocol/codes.ts';
import { emptyValue, type PropertyValue, sameValue } from '../../protocol/data-types.ts';
import { MtpError } from '../../protocol/errors.ts';
import { FormatGuid, Key, KNOWLEDGE_FORMATS, MethodGuid, ServiceGuid } from '../../protocol/known-services.ts';
import { AnchorResults, AnchorState, hasKey, ItemState, type PropertyKey } from '../../protocol/service-datasets.ts';
import { MemoryContent } from '../../store/content/content.ts';
import { FIXED_DATE } from '../../store/storage.ts';
import type { StoreObject } from '../../store/tree/store-object.ts';
import { Upload } from '../../store/write/upload.ts';
import { ChangeLog } from './change-log.ts';
import { dropWithSession, type Invocation } from './methods.ts';
import type { Behaviour, Service } from './service.ts';
import { SyncedItems } from './synced-items.ts';

/** The initiator keeps what it knows of the sync in this object. One that it deletes comes back empty. */
function knowledgeHandle(service: Service, guid: string): () => number {
  const { stores } = service.responder;
  const format = service.formatCode(guid);
  let object: StoreObject | undefined;
  return () => {
    const parent = service.storage?.root;
    if (format === undefined || !parent) return 0;
    if (object && stores.tree.has(object) && object.storage === service.storage) return object.handle;
    object = service.objects().find((each) => each.format === format);
    if (!object && stores.isPresent(parent.storage))
      object = new Upload(stores, {
        parent,
        name: service.freeName('Knowledge'),
        size: 0,
        format,
        modified: FIXED_DATE,
      }).asEmptyFile(undefined);
    return object?.handle ?? 0;
  };
}

function beginSync(service: Service, { context: { session } }: Invocation): void {
  if (service.owner) return;
  service.owner = session;
  session.onEnd(() => {
    if (service.owner === session) service.owner = undefined;
  });
}

/** Another session's sync would have refused the call. */
function endSync(service: Service): void {
  if (!service.owner) throw new MtpError(Response.AccessDenied);
  service.owner = undefined;
}

async function getChanges(service: Service, log: ChangeLog, items: SyncedItems, invocation: Invocation): Promise<void> {
  const { context, method } = invocation;
  const [given, state, result] = [Key.Anchor, Key.AnchorState, Key.ResultObjectID].map((key) =>
    method.properties.find((each) => hasKey(each, key)),
  );
  const [format, parent] = [service.formatCode(FormatGuid.AnchorResults), service.storage?.root];
  const anchor = given && invocation.input(given);
  if (!(anchor instanceof Uint8Array) || !state || !result || format === undefined || !parent)
    throw new MtpError(Response.OperationNotSupported);

  const present = items.list();
  const since = anchor.length === 0 ? AnchorState.Normal : log.since(anchor);
  // With no anchor to go by, everything is new.
  const changes =
    typeof since === 'number' ? [...present.keys()].map((id) => [id, ItemState.Created] as const) : [...since];
  const bytes = encode(
    AnchorResults,
    changes.map(([persistentId, each]) => ({
      persistentId,
      state: each,
      handle: present.get(persistentId)?.handle ?? 0,
    })),
  );
  const upload = new Upload(context.stores, {
    parent,
    name: service.freeName('AnchorResults'),
    size: bytes.length,
    format,
  });
  const results = await upload.copyFrom(new MemoryContent(bytes), context.connection).finally(() => upload.abandon());
  dropWithSession(service, results, context);
  invocation.output(state, typeof since === 'number' ? since : AnchorState.Normal);
  invocation.output(result, results.handle);
}

export function sync(service: Service): Behaviour {
  const { state, profile } = service.responder;
  const identity = `${profile.serialNumber}/${service.section}`;
  const keepsLog = service.lineage.some(({ guid }) => guid === ServiceGuid.AnchorSync);
  const open = (): { log: ChangeLog; items: SyncedItems } => {
    const log = new ChangeLog(state, `${service.section}:changes`, identity);
    return { log, items: new SyncedItems(service, (id, change) => keepsLog && log.add(id, change)) };
  };
  let current = open();

  const unlessStated = (key: PropertyKey, value: PropertyValue): void =>
    service.derive(key, (property) => ({
      get: () => (sameValue(property.value, emptyValue(property.type)) ? value : property.value),
    }));
  for (const [key, value] of impliedSyncValues(service.profile)) unlessStated(key, value);
  for (const key of [Key.FullEnumReplicaID, Key.AnchorReplicaID])
    unlessStated(key, BigInt(`0x${hash('sha256', identity).slice(0, 32)}`));
  const knowledge = KNOWLEDGE_FORMATS.map((guid) => knowledgeHandle(service, guid));
  for (const [index, key] of [Key.FullEnumKnowledgeObjectID, Key.AnchorKnowledgeObjectID].entries())
    service.derive(key, () => ({ get: () => knowledge[index]?.() ?? 0 }));
  service.derive(Key.AnchorCurrentAnchor, () => ({ get: () => current.log.anchor }));

  const handlers: ReadonlyMap<string, (invocation: Invocation) => void | Promise<void>> = new Map([
    [MethodGuid.BeginSync, (invocation: Invocation) => beginSync(service, invocation)],
    [MethodGuid.EndSync, () => endSync(service)],
    [
      MethodGuid.GetChangesSinceAnchor,
      (invocation: Invocation) => getChanges(service, current.log, current.items, invocation),
    ],
  ]);
  for (const { guid, code } of service.methods) {
    const handler = handlers.get(guid);
    if (handler) service.handlers.set(code, handler);
  }

  return {
    populate() {
      current = open();
      for (const handle of knowledge) handle();
    },
    follow: (change, origin) => current.items.follow(change, origin),
  };
}
