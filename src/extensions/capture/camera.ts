/** Capture (MTP 1.1 §D.2.14 and §D.2.28), as the device properties set it up. */
import { messageOf } from '../../common/errors.ts';
import { DeviceProperty, Event, Format, ObjectProperty, Response } from '../../protocol/codes.ts';
import { DataType } from '../../protocol/data-types.ts';
import { formatDateTime } from '../../protocol/date-time.ts';
import { MtpError } from '../../protocol/errors.ts';
import { requireFormatCode } from '../../responder/objects/formats.ts';
import type { Transaction } from '../../responder/pipeline/transaction.ts';
import type { Responder } from '../../responder/responder.ts';
import { MemoryContent } from '../../store/content/content.ts';
import { responseToHostError } from '../../store/host/host-errors.ts';
import type { Storage } from '../../store/storage.ts';
import { SILENT } from '../../store/tree/object-tree.ts';
import type { FolderObject, StoreObject, TypedValue } from '../../store/tree/store-object.ts';
import { Upload } from '../../store/write/upload.ts';
import { drawPicture } from './picture.ts';

const FOLDER = ['DCIM', '100MTPSM'];
const DEFAULT_SIZE = '640x480';
const LONGEST_SIDE = 8192;
const OPEN_CAPTURE_INTERVAL = 1000;

/** §C.2.20: the properties that give each mode its number of pictures and the time between them. */
const SERIES: Readonly<Record<number, readonly [count: number, interval: number]>> = {
  2: [DeviceProperty.BurstNumber, DeviceProperty.BurstInterval],
  3: [DeviceProperty.TimelapseNumber, DeviceProperty.TimelapseInterval],
};

/** §C.2.31 and §C.2.32: device properties that each picture takes as its own. */
const STAMPS = [
  [DeviceProperty.Artist, ObjectProperty.Artist],
  [DeviceProperty.CopyrightInfo, ObjectProperty.CopyrightInformation],
] as const;

export interface Shot {
  readonly storage: Storage;
  readonly format: number;
}

export class Camera {
  readonly #responder: Responder;
  #running: { readonly controller: AbortController; readonly done: Promise<void> } | undefined;

  constructor(responder: Responder) {
    this.#responder = responder;
  }

  /** Checks a request to capture. 0 leaves the storage or the format to the device. */
  aim(storageId: number, format: number): Shot {
    const { stores, profile } = this.#responder;
    if (this.#running) throw new MtpError(Response.DeviceBusy);
    const storage = storageId === 0 ? stores.choose(1) : stores.require(storageId);
    requireFormatCode(format);
    if (format !== 0 && !profile.captureFormats.includes(format)) throw new MtpError(Response.InvalidObjectFormatCode);
    storage.requireWritable();
    if (storage.space.measure().free === 0) throw new MtpError(Response.StoreFull);
    return { storage, format: format || Format.ExifJpeg };
  }

  /** Starts once the response has been sent. An open capture goes on until `controller` aborts. */
  start(shot: Shot, transaction: Transaction, open?: AbortController): void {
    const controller = open ?? new AbortController();
    const done = new Promise<void>((resolve) => transaction.afterwards(resolve))
      .then(() => this.#run(shot, transaction, controller.signal, open !== undefined))
      .finally(() => controller.abort());
    this.#running = { controller, done };
  }

  async stop(): Promise<void> {
    const running = this.#running;
    running?.controller.abort();
    await running?.done;
  }

  /** Takes one picture now. `announce` is given each object that this makes, folders included. */
  async shoot({ storage, format }: Shot, announce: (object: StoreObject) => void): Promise<StoreObject> {
    const { stores, properties, profile, clock } = this.#responder;
    const parent = FOLDER.reduce((folder: FolderObject, name) => {
      const existed = stores.list(folder).some((child) => child.name === name);
      const next = stores.ensureFolder(folder, [name], SILENT);
      if (!existed) announce(next);
      return next;
    }, storage.root);
    const number =
      stores.list(parent).reduce((last, { name }) => Math.max(last, Number(/^IMG_(\d+)\./.exec(name)?.[1] ?? 0)), 0) +
      1;
    const size = /^[1-9]\d*x[1-9]\d*$/.exec(properties.text(DeviceProperty.ImageSize) ?? '')?.[0] ?? DEFAULT_SIZE;
    const [width = 0, height = 0] = size.split('x').map((side) => Math.min(Number(side), LONGEST_SIDE));
    const modified = clock.now();
    const bytes = await drawPicture({
      width,
      height,
      number,
      make: profile.manufacturer,
      model: profile.model,
      taken: formatDateTime(modified),
    });

    const stamps = new Map<number, TypedValue>();
    for (const [from, to] of STAMPS)
      if (properties.text(from)) stamps.set(to, { type: DataType.STR, value: properties.text(from) ?? '' });
    const name = `IMG_${String(number).padStart(4, '0')}.JPG`;
    const upload = new Upload(stores, { parent, name, size: bytes.length, format, modified, properties: stamps });
    try {
      const picture = await upload.receive(new MemoryContent(bytes).read(0, bytes.length), SILENT);
      announce(picture);
      return picture;
    } finally {
      upload.abandon();
    }
  }

  async #run(
    shot: Shot,
    { connection, transactionId }: Transaction,
    signal: AbortSignal,
    isOpen: boolean,
  ): Promise<void> {
    const { properties, clock, stores } = this.#responder;
    const setting = (code: number | undefined): number | undefined => properties.number(code ?? 0);
    const [countCode, intervalCode] = SERIES[setting(DeviceProperty.StillCaptureMode) ?? 0] ?? [];
    const count = isOpen ? Number.POSITIVE_INFINITY : (setting(countCode) ?? 1);
    const interval = setting(intervalCode) ?? (isOpen ? OPEN_CAPTURE_INTERVAL : 0);
    const { session } = connection;
    // A transaction ID means nothing to a later session on the same link, which hears what any other would.
    const isAsker = (): boolean => connection.session === session;
    const announce = (object: StoreObject): void => {
      connection.notify(Event.ObjectAdded, [object.handle], isAsker() ? transactionId : undefined);
      stores.tree.emitObjectAdded(object, connection);
    };
    try {
      for (let taken = 0; taken < count; taken++) {
        const wait = taken === 0 ? setting(DeviceProperty.CaptureDelay) : interval;
        if (wait || taken > 0) await clock.sleep(wait ?? 0, signal);
        await this.shoot(shot, announce);
      }
    } catch (error) {
      if ((error instanceof MtpError ? error.code : responseToHostError(error)) === Response.StoreFull) {
        if (isAsker()) connection.notify(Event.StoreFull, [shot.storage.id], transactionId);
        return;
      }
      if (!signal.aborted) this.#responder.warn(`a capture failed: ${messageOf(error)}`);
    } finally {
      this.#running = undefined;
    }
    if (!isOpen && isAsker()) connection.notify(Event.CaptureComplete, [transactionId], transactionId);
  }
}
