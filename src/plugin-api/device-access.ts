/** The members of `PluginDevice` that read and change the device's objects and properties. */
import { lookUp } from '../control/paths.ts';
import { cameraOf } from '../extensions/capture/camera.ts';
import { Response } from '../protocol/codes.ts';
import { fitValue } from '../protocol/data-types.ts';
import { MtpError } from '../protocol/errors.ts';
import { toStream } from '../protocol/messages.ts';
import type { PluginObject } from '../responder/hooks/plugin-types.ts';
import { currentFile } from '../responder/objects/access.ts';
import { streamOf } from '../responder/objects/downloads.ts';
import type { Responder } from '../responder/responder.ts';
import type { StoreObject } from '../store/tree/store-object.ts';
import { Edit } from '../store/write/edit.ts';
import type { PluginDevice } from './plugin.ts';
import { withHostResponses } from './plugin-guard.ts';

type Member =
  'object' | 'read' | 'overwrite' | 'renumberObjects' | 'property' | 'setProperty' | 'capture' | 'drawPicture';

const describe = ({ handle, storage, parent, format, size, name, path }: StoreObject): PluginObject => ({
  handle,
  storageId: storage.id,
  parent: parent?.handle ?? 0,
  format,
  size,
  name,
  path,
});

export function deviceAccess(responder: Responder): Pick<PluginDevice, Member> {
  const { stores, properties, hooks } = responder;
  return {
    object(which) {
      const object = typeof which === 'number' ? stores.tree.get(which) : lookUp(stores, which);
      if (object) return describe(object);
      return typeof which === 'number' ? responder.describeObject?.(which) : undefined;
    },
    read(handle, { offset = 0, length = Number.MAX_SAFE_INTEGER } = {}) {
      if (![offset, length].every((each) => Number.isSafeInteger(each) && each >= 0))
        throw new RangeError('an offset and a length are whole numbers, from 0');
      const { content, storage } = currentFile(handle, responder);
      return withHostResponses(streamOf(content, offset, length, () => stores.requirePresent(storage)));
    },
    async overwrite(handle, data) {
      const file = currentFile(handle, responder);
      const { size, chunks } = toStream(data);
      if (size === undefined) throw new TypeError('overwrite needs data of a known size');
      file.storage.requireWritable();
      await new Edit(stores, file).perform(undefined, (edit) => edit.write(0, size, chunks));
    },
    renumberObjects() {
      stores.tree.renumber((object) => !stores.editing.has(object));
      for (const { id } of stores.all) hooks.emit('change', { kind: 'renumbered', storageId: id });
    },
    property: (code) => properties.describe(code).currentValue,
    setProperty(code, value) {
      const fitted = fitValue(properties.describe(code).type, value);
      if (fitted === undefined) throw new MtpError(Response.InvalidDevicePropFormat);
      properties.set(code, fitted, undefined);
    },
    capture: async (storageId = 0) => describe(await cameraOf(responder).pressShutter(storageId)),
    drawPicture: (options) => cameraOf(responder).draw(options),
  };
}
