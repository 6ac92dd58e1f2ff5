import { encode } from '../../protocol/codec.ts';
import { ROOT } from '../../protocol/constants.ts';
import { ContentType } from '../../protocol/known-services.ts';
import { Hint } from '../../protocol/service-datasets.ts';
import { FolderObject } from '../../store/tree/store-object.ts';
import type { Behaviour, Service } from './service.ts';

/** Windows' content types, each with the names of the folders that hold it. */
const CONTENT_TYPES: readonly (readonly [contentType: string, folders: RegExp])[] = [
  [ContentType.Audio, /^(music|audio)$/i],
  [ContentType.Image, /^(dcim|pictures|photos)$/i],
  [ContentType.Video, /^(movies|videos?)$/i],
  [ContentType.Document, /^documents$/i],
  [ContentType.Playlist, /^playlists$/i],
  [ContentType.AudioAlbum, /^albums$/i],
  [ContentType.MediaCast, /^podcasts$/i],
  [ContentType.GenericFile, /^downloads?$/i],
];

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
      (found.length > 0 ? found : [{ contentType: ContentType.Unspecified, folder: ROOT }]).map((hint) =>
        encode(Hint, hint),
      ),
    );
  },
});
