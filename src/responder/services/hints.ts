import { encode } from '../../protocol/codec.ts';
import { ROOT } from '../../protocol/constants.ts';
import { Hint } from '../../protocol/service-datasets.ts';
import { FolderObject } from '../../store/store-object.ts';
import type { Behaviour, Service } from './service.ts';

/** Windows' content types, each with the names of the folders that hold it. */
const CONTENT_TYPES: readonly (readonly [contentType: string, folders: RegExp])[] = [
  ['4ad2c85e-5e2d-45e5-8864-4f229e3c6cf0', /^(music|audio)$/i],
  ['ef2107d5-a52a-4243-a26b-62d4176d7603', /^(dcim|pictures|photos)$/i],
  ['9261b03c-3d78-4519-85e3-02c5e1f50bb9', /^(movies|videos?)$/i],
  ['680adf52-950a-4041-9b41-65e393648155', /^documents$/i],
  ['1a33f7e4-af13-48f5-994e-77369dfe04a3', /^playlists$/i],
  ['aa18737e-5009-48fa-ae21-85f24383b4e6', /^albums$/i],
  ['5e88b3cc-3e65-4e62-bfff-229495253ab0', /^podcasts$/i],
  ['0085e0a6-8d34-45d7-bc5c-447e59c73d48', /^downloads?$/i],
];
const UNSPECIFIED = '28d8d31e-249c-454e-aabc-34883168e634';

/** Points at the folders that lie at the top of the storages now. */
export const hints = ({ responder: { stores }, profile }: Service): Behaviour => ({
  dataBlock() {
    if (profile.data.length > 0) return profile.data;
    const folders = stores.present
      .flatMap(({ root }) => stores.list(root))
      .filter((each) => each instanceof FolderObject);
    const found = CONTENT_TYPES.flatMap(([contentType, names]) =>
      folders.filter(({ name }) => names.test(name)).map(({ handle }) => ({ contentType, folder: handle })),
    );
    // Windows warns of an empty block.
    return Buffer.concat(
      (found.length > 0 ? found : [{ contentType: UNSPECIFIED, folder: ROOT }]).map((hint) => encode(Hint, hint)),
    );
  },
});
