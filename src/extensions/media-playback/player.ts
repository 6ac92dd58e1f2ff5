/** The playback properties (MTP 1.1 §C.2.38 to §C.2.41) and what ties them together. Nothing is really played. */

import { DeviceProperty, isPlayableFormat, Response } from '../../protocol/codes.ts';
import { fitValue } from '../../protocol/data-types.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { DeviceProperties } from '../../responder/device-properties.ts';
import type { DeviceContext } from '../../responder/operations/context.ts';
import type { Stores } from '../../store/stores.ts';
import type { StoreObject } from '../../store/tree/store-object.ts';

const { PlaybackObject, PlaybackContainerIndex, PlaybackPosition } = DeviceProperty;

const wrap = (index: number, length: number): number => ((index % length) + length) % length;

export class Player {
  readonly #properties: DeviceProperties;
  readonly #stores: Stores;

  constructor({ properties, stores }: DeviceContext) {
    this.#properties = properties;
    this.#stores = stores;
  }

  /** Whether an initiator may give a playback property this value. Other properties pass. */
  allows(code: number, value: number): boolean {
    if (code === PlaybackObject) return value === 0 || this.#stores.tree.get(value) !== undefined;
    if (code === PlaybackContainerIndex) return value === 0 || value < this.#contents().length;
    return true;
  }

  /** A new object starts from its first track, and a new track from its beginning. */
  followChange(code: number): void {
    if (code === PlaybackObject) this.#set(PlaybackContainerIndex, 0);
    if (code === PlaybackObject || code === PlaybackContainerIndex) this.#set(PlaybackPosition, 0);
  }

  followRemoval(object: StoreObject): void {
    if (object.handle === this.#properties.number(PlaybackObject)) this.#set(PlaybackObject, 0);
  }

  /** Skips within the playlist or album that is playing, else through all playable objects. Both wrap around. */
  skip(steps: number): void {
    const contents = this.#contents();
    if (contents.length > 0) {
      this.#set(
        PlaybackContainerIndex,
        wrap((this.#properties.number(PlaybackContainerIndex) ?? 0) + steps, contents.length),
      );
    } else {
      const queue = this.#stores.present
        .flatMap(({ root }) => this.#stores.descendants(root))
        .filter(({ format }) => isPlayableFormat(format))
        .map(({ handle }) => handle);
      const current = queue.indexOf(this.#properties.number(PlaybackObject) ?? 0);
      const next = queue[wrap((current < 0 && steps < 0 ? 0 : current) + steps, queue.length)];
      if (next === undefined) throw new MtpError(Response.AccessDenied);
      this.#set(PlaybackObject, next);
    }
    this.#set(PlaybackPosition, 0);
  }

  #contents(): StoreObject[] {
    const playing = this.#stores.tree.get(this.#properties.number(PlaybackObject) ?? 0);
    return playing && !isPlayableFormat(playing.format) ? this.#stores.tree.references(playing) : [];
  }

  /**
   * §5.1.2.3: a property that changes as a side effect sends an event to every session, even the one that caused it.
   */
  #set(code: number, value: number): void {
    const fitted = this.#properties.has(code) ? fitValue(this.#properties.describe(code).type, value) : undefined;
    if (fitted !== undefined) this.#properties.set(code, fitted, undefined);
  }
}
