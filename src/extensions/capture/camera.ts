/** Capture (MTP 1.1 §D.2.14 and §D.2.28), as the device properties set it up. */
import { messageOf } from '../../common/errors.ts';
import { DeviceProperty, Event, Format, ObjectProperty, Response } from '../../protocol/codes.ts';
import { DataType } from '../../protocol/data-types.ts';
import { formatDateTime } from '../../protocol/date-time.ts';
import { MtpError } from '../../protocol/errors.ts';
import { requireFormatCode } from '../../responder/objects/formats.ts';
import type { Context, DeviceContext } from '../../responder/operations/context.ts';
import { MemoryContent } from '../../store/content/content.ts';
import { responseTo } from '../../store/host/host-errors.ts';
import { Refusal } from '../../store/refusal.ts';
import type { Storage } from '../../store/storage.ts';
import { SILENT } from '../../store/tree/object-tree.ts';
import type { FolderObject, StoreObject, TypedValue } from '../../store/tree/store-object.ts';
import { Upload } from '../../store/write/upload.ts';
import { drawPicture } from './picture.ts';

const FOLDER = ['DCIM', '100MTPSM'];
const DEFAULT_SIZE = '640x480';
const MAX_SIDE_PIXELS = 8192;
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

/** What a plug-in may choose of a picture. */
export interface PictureOptions {
  /** Default: from the ImageSize property, else 640 by 480. */
  readonly width?: number;
  readonly height?: number;
  /** Shifts the colours, so that pictures can be told apart. Default: 0. */
  readonly number?: number;
}

interface Shot {
  readonly storage: Storage;
  readonly format: number;
}

class Camera {
  readonly #device: DeviceContext;
  #running: { readonly controller: AbortController; readonly done: Promise<void> } | undefined;

  constructor(device: DeviceContext) {
    this.#device = device;
  }

  /** Checks a request to capture. 0 leaves the storage or the format to the device. */
  checkRequest(storageId: number, format: number): Shot {
    const { stores, profile } = this.#device;
    if (this.#running) throw new Refusal(Response.DeviceBusy, 'another capture is in progress');
    const storage = storageId === 0 ? stores.choose(1) : stores.require(storageId);
    requireFormatCode(format);
    if (format !== 0 && !profile.captureFormats.includes(format)) throw new MtpError(Response.InvalidObjectFormatCode);
    storage.requireWritable();
    if (storage.space.measure().free === 0) throw new MtpError(Response.StoreFull);
    return { storage, format: format || Format.ExifJpeg };
  }

  /** Starts once the response has been sent. An open capture goes on until `controller` aborts. */
  start(shot: Shot, context: Context, open?: AbortController): void {
    const controller = open ?? new AbortController();
    const done = new Promise<void>((resolve) => context.transaction.afterwards(resolve))
      .then(() => this.#run(shot, context, controller.signal, open !== undefined))
      .finally(() => controller.abort());
    this.#running = { controller, done };
  }

  async stop(): Promise<void> {
    const running = this.#running;
    running?.controller.abort();
    await running?.done;
  }

  /** Takes one picture now, as the device's own button does. 0 leaves the storage to the device. */
  pressShutter(storageId: number): Promise<StoreObject> {
    return this.#shoot(this.checkRequest(storageId, 0), (object) => this.#device.stores.tree.emitObjectAdded(object));
  }

  /** A picture that is saved nowhere. */
  async draw(options: PictureOptions = {}, taken = this.#device.clock.now()): Promise<Uint8Array> {
    const { properties, profile } = this.#device;
    const size = /^[1-9]\d*x[1-9]\d*$/.exec(properties.text(DeviceProperty.ImageSize) ?? '')?.[0] ?? DEFAULT_SIZE;
    const [usualWidth = 0, usualHeight = 0] = size.split('x').map((side) => Math.min(Number(side), MAX_SIDE_PIXELS));
    const { width = usualWidth, height = usualHeight, number = 0 } = options;
    if (![width, height].every((side) => Number.isInteger(side) && side >= 1 && side <= MAX_SIDE_PIXELS))
      throw new RangeError(`a picture's width and height are whole numbers from 1 to ${MAX_SIDE_PIXELS}`);
    const { manufacturer: make, model } = profile;
    return drawPicture({ width, height, number, make, model, taken: formatDateTime(taken) });
  }

  /** `onAdded` is given each object that this makes, folders included. */
  async #shoot({ storage, format }: Shot, onAdded: (object: StoreObject) => void): Promise<StoreObject> {
    const { stores, properties, clock } = this.#device;
    const parent = FOLDER.reduce((folder: FolderObject, name) => {
      const existed = stores.list(folder).some((child) => child.name === name);
      const next = stores.ensureFolder(folder, [name], SILENT);
      if (!existed) onAdded(next);
      return next;
    }, storage.root);
    const number =
      stores.list(parent).reduce((last, { name }) => Math.max(last, Number(/^IMG_(\d+)\./.exec(name)?.[1] ?? 0)), 0) +
      1;
    const modified = clock.now();
    const bytes = await this.draw({ number }, modified);

    const stamps = new Map<number, TypedValue>();
    for (const [from, to] of STAMPS)
      if (properties.text(from)) stamps.set(to, { type: DataType.STR, value: properties.text(from) ?? '' });
    const name = `IMG_${String(number).padStart(4, '0')}.JPG`;
    const upload = new Upload(stores, { parent, name, size: bytes.length, format, modified, properties: stamps });
    try {
      const picture = await upload.receive(new MemoryContent(bytes).read(0, bytes.length), SILENT);
      onAdded(picture);
      return picture;
    } finally {
      upload.abandon();
    }
  }

  async #run(
    shot: Shot,
    { connection, transaction: { transactionId } }: Context,
    signal: AbortSignal,
    isOpen: boolean,
  ): Promise<void> {
    const { properties, clock, stores } = this.#device;
    const setting = (code: number | undefined): number | undefined => properties.number(code ?? 0);
    const [countCode, intervalCode] = SERIES[setting(DeviceProperty.StillCaptureMode) ?? 0] ?? [];
    const count = isOpen ? Number.POSITIVE_INFINITY : (setting(countCode) ?? 1);
    const interval = setting(intervalCode) ?? (isOpen ? OPEN_CAPTURE_INTERVAL : 0);
    const { session } = connection;
    // A transaction ID means nothing to a later session on the same link, so that session gets only the ordinary
    // events.
    const isAsker = (): boolean => connection.session === session;
    const onAdded = (object: StoreObject): void => {
      connection.notify(Event.ObjectAdded, [object.handle], isAsker() ? transactionId : undefined);
      stores.tree.emitObjectAdded(object, connection);
    };
    try {
      for (let taken = 0; taken < count; taken++) {
        const wait = taken === 0 ? setting(DeviceProperty.CaptureDelay) : interval;
        if (wait || taken > 0) await clock.sleep(wait ?? 0, signal);
        await this.#shoot(shot, onAdded);
      }
    } catch (error) {
      if (responseTo(error) === Response.StoreFull) {
        if (isAsker()) connection.notify(Event.StoreFull, [shot.storage.id], transactionId);
        return;
      }
      if (!signal.aborted) this.#device.warn(`a capture failed: ${messageOf(error)}`);
    } finally {
      this.#running = undefined;
    }
    if (!isOpen && isAsker()) connection.notify(Event.CaptureComplete, [transactionId], transactionId);
  }
}

const cameras = new WeakMap<DeviceContext, Camera>();

/** A device has one camera, which all its sessions, commands and plug-ins share. */
export function cameraOf(device: DeviceContext): Camera {
  const camera = cameras.get(device) ?? new Camera(device);
  cameras.set(device, camera);
  return camera;
}
