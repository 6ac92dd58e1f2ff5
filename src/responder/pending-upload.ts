import { decode } from '../protocol/codec.ts';
import { Operation, Response } from '../protocol/codes.ts';
import { SIZE_OVERFLOW } from '../protocol/constants.ts';
import { ObjectInfo } from '../protocol/datasets.ts';
import { MtpError } from '../protocol/errors.ts';
import { type ByteStream, collect, joinHalves } from '../protocol/messages.ts';
import type { Origin } from '../store/tree/changes.ts';
import type { ObjectPlan, Upload } from '../store/write/upload.ts';
import type { PluginTransaction } from './hooks/plugin-types.ts';

type Destination = Pick<ObjectPlan, 'parent' | 'name'>;

export interface DeclaredUpload {
  /** Undefined if ObjectInfo could only say that it is 4 GiB or more. */
  readonly size: number | undefined;
}

/** Where the bytes of the next SendObject go. */
export interface UploadTarget extends DeclaredUpload {
  readonly destination?: Destination;
  /** Absent unless the bytes are for a new file. */
  readonly upload?: Upload;
  receive(data: ByteStream, origin: Origin, signal: AbortSignal): Promise<unknown>;
  abandon?(): void;
}

/** An empty object has already been created (MTP 1.1 §D.2.12), so its SendObject must carry no bytes. */
export const EMPTY_OBJECT: UploadTarget = {
  size: 0,
  async receive(data) {
    if (!(await collect(data, 0))) throw new MtpError(Response.StoreFull);
  },
};

export function declaredBy({
  code,
  params: [, , , high = 0, low = 0],
  data,
}: PluginTransaction): DeclaredUpload | undefined {
  if (code === Operation.SendObjectPropList) return { size: joinHalves(high, low) };
  if (code !== Operation.SendObjectInfo || !(data instanceof Uint8Array)) return undefined;
  try {
    const size = decode(ObjectInfo, data, { lenient: true }).objectCompressedSize;
    return { size: size === SIZE_OVERFLOW ? undefined : size };
  } catch {
    return undefined;
  }
}

/** All that a session knows of an object between the request that describes it and its SendObject. */
export class PendingUpload {
  #path: string | undefined;
  #target: UploadTarget | undefined;
  /** For a request that a plug-in accepted in the engine's place, as in a replay. */
  #acceptedByPlugin: DeclaredUpload | undefined;

  /** The path of the object that was last described, even by a request that failed. */
  get path(): string | undefined {
    return this.#path;
  }

  /** USB may need the size to find the end of the data. */
  get declared(): DeclaredUpload | undefined {
    return this.#target ?? this.#acceptedByPlugin;
  }

  /** Where the engine will put the object, which a plug-in may have made another place than the request's. */
  get destination(): Destination | undefined {
    return this.#target?.destination;
  }

  get upload(): Upload | undefined {
    return this.#target?.upload;
  }

  expect(target: UploadTarget): void {
    this.clear();
    this.#target = target;
  }

  /** §D.2.13: after a failure the upload is still pending, so that the initiator can try again. */
  async receive(data: ByteStream, origin: Origin, signal: AbortSignal): Promise<void> {
    if (!this.#target) throw new MtpError(Response.NoValidObjectInfo);
    await this.#target.receive(data, origin, signal);
    this.clear();
  }

  /** §D.2.12: an upload waits only for the very next operation, whoever answers that. */
  beforeRequest(code: number): void {
    if (code !== Operation.SendObject) this.clear();
  }

  afterReply(transaction: PluginTransaction, response: number): void {
    const { code, path } = transaction;
    if (code === Operation.SendObject) {
      if (response === Response.OK) this.#acceptedByPlugin = undefined;
      return;
    }
    if (this.#target || code === Operation.SendObjectInfo || code === Operation.SendObjectPropList) this.#path = path;
    if (!this.#target && response === Response.OK) this.#acceptedByPlugin = declaredBy(transaction);
  }

  clear(): void {
    this.#target?.abandon?.();
    this.#target = this.#acceptedByPlugin = undefined;
  }
}
