/** What passes between the device and a worker. */
import type { PropertyValue } from '../../protocol/data-types.ts';

export type Properties = Map<number, PropertyValue>;

/** A real path, with no link in it, or the bytes themselves. */
export type Input = { readonly path: string } | { readonly bytes: Uint8Array };

export interface Task {
  /** `sample` is a picture that an initiator set, of which only the format and dimensions matter. */
  readonly parser: 'image' | 'playable' | 'sample' | 'thumbnail';
  /** Its extension says which kind of audio or video to expect. */
  readonly name?: string;
  /** Whether to send back the thumbnail or cover itself. */
  readonly wantsSample?: boolean;
}

export type Job = Task & Input;

export interface Media {
  readonly properties: Properties;
  /** An EXIF thumbnail or cover art. */
  readonly sample?: Uint8Array | undefined;
}

/** `progress` gives what is known before a slow step, and counts if the job is ended during that step. */
export type Report =
  | { readonly kind: 'ready' | 'unreadable' }
  | { readonly kind: 'crashed'; readonly stack: string }
  | { readonly kind: 'progress' | 'done'; readonly media: Media };
