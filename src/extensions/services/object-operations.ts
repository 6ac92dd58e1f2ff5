/** The extension's two operations on objects, and what services add to the ordinary ones. */

import { NO_BYTES } from '../../protocol/bytes.ts';
import { ObjectProperty, Operation, Response } from '../../protocol/codes.ts';
import { ALL } from '../../protocol/constants.ts';
import { DataType } from '../../protocol/data-types.ts';
import { ObjectPropList } from '../../protocol/datasets.ts';
import { MtpError } from '../../protocol/errors.ts';
import { collect } from '../../protocol/messages.ts';
import { DeletionList } from '../../protocol/service-datasets.ts';
import { beginUploadFromList, LIST_PARAMS } from '../../responder/objects/new-object.ts';
import { inTurn, requireSettable, withDerived } from '../../responder/objects/object-changes.ts';
import { isIntrinsic } from '../../responder/objects/object-values.ts';
import { type Context, type EngineOperation, operation } from '../../responder/operations/context.ts';
import { nameParams, param } from '../../responder/operations/operation.ts';
import type { OperationTable } from '../../responder/operations/operation-table.ts';
import { decodeReceived, MAX_DATASET_SIZE } from '../../responder/operations/received-dataset.ts';
import type { Storage } from '../../store/storage.ts';
import { invoke } from './methods.ts';
import { requireUnlocked } from './service-operations.ts';
import type { Services } from './service-set.ts';
import { describeOn, updateObjectPropList } from './update.ts';

/** With the wildcard handle, each entry names its own object. */
const deleteObjectPropList = (services: Services): EngineOperation =>
  operation(Operation.DeleteObjectPropList, {
    params: { handle: param.handle },
    receives: DeletionList,
    run({ handle }, context, elements) {
      const { stores, connection } = context;
      if (handle !== ALL) stores.object(handle);
      return inTurn(elements, async ({ owner, code }) => {
        if (handle !== ALL && owner !== 0 && owner !== handle) throw new MtpError(Response.InvalidObjectHandle);
        const object = stores.object(handle === ALL ? owner : handle);
        const description = describeOn(object, code, context);
        requireUnlocked(services.of(object.storage), context);
        requireSettable(object, description);
        if (isIntrinsic(code)) throw new MtpError(Response.AccessDenied);
        const codes = (await withDerived(code, { type: description.type, value: new Uint8Array() }, stores)).keys();
        stores.tree.setProperties(object, new Map([...codes].map((each) => [each, undefined])), connection);
      });
    },
  });

/** A service's object needs no file name, and one of a method's format invokes that method. */
const sendToService = (services: Services): EngineOperation =>
  operation(Operation.SendObjectPropList, {
    params: LIST_PARAMS,
    receives: ObjectPropList,
    async run(params, context, elements) {
      const { storageId, format } = params;
      const { profile } = context.device;
      const isOwn = ({ code }: { readonly code: number }): boolean => code === format;
      const service = services.present.find(({ storage, formats, methods }) =>
        storageId === 0
          ? storage && [...formats, ...methods].some(isOwn) && !profile.formats.some(isOwn)
          : storage?.id === storageId,
      );
      if (!service) return beginUploadFromList(params, context, elements);
      requireUnlocked(service, context);
      const method = service.methods.find(isOwn);
      if (method && (params.sizeLow || params.sizeHigh)) throw new MtpError(Response.InvalidParameter);
      const isNamed = elements.some(({ code, value }) => code === ObjectProperty.ObjectFileName && value !== '');
      const name = (): string => service.freeName((method ?? service.formats.find(isOwn))?.name ?? '');
      const named = isNamed
        ? elements
        : [...elements, { handle: 0, code: ObjectProperty.ObjectFileName, type: DataType.STR, value: name() }];
      const response = await beginUploadFromList({ ...params, storageId: service.profile.storageId }, context, named);
      if (method) await invoke(service, method, context.stores.object(response[2] ?? 0), context);
      return response;
    },
  });

const WRITING = [
  Operation.DeleteObject,
  Operation.SendObjectInfo,
  Operation.FormatStore,
  Operation.SetObjectProtection,
  Operation.MoveObject,
  Operation.CopyObject,
  Operation.SetObjectPropValue,
  Operation.SetObjectPropList,
  Operation.SetObjectReferences,
  Operation.BeginEditObject,
];

/** The storages that a request would change, by its parameters' names. */
async function storagesOf(
  { code, params }: EngineOperation,
  { transaction, stores }: Context,
): Promise<(Storage | undefined)[]> {
  const { handle, storageId } = nameParams(Object.keys(params), transaction.params);
  const handles = handle === undefined || code === Operation.CopyObject ? [] : [handle];
  if (code === Operation.SetObjectPropList) {
    const bytes = await collect(transaction.data ?? NO_BYTES, MAX_DATASET_SIZE);
    if (!bytes) throw new MtpError(Response.InvalidDataset);
    transaction.data = bytes;
    try {
      for (const element of decodeReceived(ObjectPropList, bytes)) handles.push(element.handle);
    } catch {
      // Ignore the error: the operation itself reports a bad parameter.
    }
  }
  return [...handles.map((each) => stores.tree.get(each)?.storage), stores.all.find(({ id }) => id === storageId)];
}

/** While one session syncs a service, no other may change it. */
const guarded = (definition: EngineOperation, services: Services): EngineOperation => ({
  ...definition,
  async perform(context) {
    for (const storage of await storagesOf(definition, context)) requireUnlocked(services.of(storage), context);
    return definition.perform(context);
  },
});

export const objectOperations = (services: Services, table: OperationTable): EngineOperation[] => [
  deleteObjectPropList(services),
  sendToService(services),
  ...[updateObjectPropList, ...WRITING.flatMap((code) => table.get(code) ?? [])].map((each) => guarded(each, services)),
];
