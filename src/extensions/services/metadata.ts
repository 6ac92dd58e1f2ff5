import { readFile } from 'node:fs/promises';
import { causeOf, InputError } from '../../common/errors.ts';
import type { PropertyValue } from '../../protocol/data-types.ts';
import { guidNumber } from '../../protocol/guid.ts';
import { FormatGuid, Key } from '../../protocol/known-services.ts';
import type { PropertyKey } from '../../protocol/service-datasets.ts';
import { MemoryContent } from '../../store/content/content.ts';
import { FIXED_DATE } from '../../store/storage.ts';
import { SILENT } from '../../store/tree/object-tree.ts';
import { Upload } from '../../store/write/upload.ts';
import { type Behaviour, keyedValues, type Service } from './service.ts';

/** One object for each CabFileInfo. */
export const metadata = (service: Service): Behaviour => ({
  async populate() {
    const { stores, profile } = service.responder;
    const format = service.formats.find(({ guid }) => guid === FormatGuid.DeviceMetadataCAB);
    const parent = service.storage?.root;
    for (const { name, file, guid, isDefault, locale } of profile.metadata ?? []) {
      if (!format || !parent || stores.child(parent, name)) continue;
      const bytes = await readFile(file).catch((error: unknown) =>
        Promise.reject(new InputError(`cannot read this package: ${causeOf(error)}`, { file })),
      );
      const values: [PropertyKey, PropertyValue][] = [
        [Key.ContentID, guidNumber(guid)],
        [Key.DefaultCAB, Number(isDefault)],
        [Key.LanguageLocale, locale],
      ];
      const properties = keyedValues(format.properties, values, stores);
      await new Upload(stores, {
        parent,
        name,
        size: bytes.length,
        format: format.code,
        modified: FIXED_DATE,
        properties,
      }).copyFrom(new MemoryContent(bytes), SILENT);
    }
  },
});
