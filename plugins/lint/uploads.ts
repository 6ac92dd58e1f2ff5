import {
  BYTES,
  Format,
  type Message,
  ObjectInfo,
  ObjectProperty,
  ObjectPropList,
  Operation,
  Response,
  ROOT,
} from 'mtpsim/plugin';
import { readable, type Step, type Watcher } from './step.ts';

interface DescribedObject {
  readonly format: number;
  /** Undefined for 4 GiB or more, where ObjectInfo cannot say. */
  readonly size: number | undefined;
}

const TOO_LARGE_TO_SAY = 0xffff_ffff;

export function describedObjectOf({ request: { code, params }, dataset }: Step): DescribedObject | undefined {
  const [, , format = 0, high = 0, low = 0] = params;
  if (code === Operation.SendObjectPropList)
    return { format, size: format === Format.Association ? 0 : high * 2 ** 32 + low };
  const info = code === Operation.SendObjectInfo ? readable(ObjectInfo, dataset) : undefined;
  if (!info) return undefined;
  const size = info.objectFormat === Format.Association ? 0 : info.objectCompressedSize;
  return { format: info.objectFormat, size: size === TOO_LARGE_TO_SAY ? undefined : size };
}

/** UpdateObjectPropList starts a pending upload if it states a size. */
function replacementOf({ request, dataset }: Step): Pick<DescribedObject, 'size'> | undefined {
  const elements = request.code === Operation.UpdateObjectPropList ? readable(ObjectPropList, dataset) : undefined;
  const stated = elements?.findLast(({ code }) => code === ObjectProperty.ObjectSize);
  return stated && { size: Number(stated.value) };
}

/** The two steps of an upload, and the sizes of everything that is sent. */
export class UploadWatcher implements Watcher {
  #pendingUpload: Pick<DescribedObject, 'size'> | undefined;
  #wasAttempted = false;

  requested(step: Step): void {
    const { request, complain } = step;
    if (request.code === Operation.SendObject) {
      this.#wasAttempted = true;
      return;
    }
    if (this.#pendingUpload && this.#pendingUpload.size !== 0 && !this.#wasAttempted)
      complain('abandoned-upload', 'an object was described, so SendObject was due; the device now forgets it');
    this.#pendingUpload = undefined;

    const [storage = 0, parent = 0] = request.params;
    if (describedObjectOf(step) && storage === 0 && parent !== 0 && parent !== ROOT)
      complain('parent-without-storage', 'the second parameter names a folder, so the first must name its storage');
  }

  answered(step: Step, { code }: Message): void {
    const { request, verdict, complain } = step;
    if (verdict === Response.NoValidObjectInfo && request.code === Operation.SendObject && !this.#pendingUpload)
      complain('no-object-info', 'no successful SendObjectInfo or SendObjectPropList came just before');
    if (!step.isDisturbed) this.#checkSize(step);
    if (code !== Response.OK) return;
    this.#pendingUpload = describedObjectOf(step) ?? replacementOf(step);
    this.#wasAttempted = false;
  }

  #checkSize({ request: { code, params }, signature, declared, received, verdict, hasData, complain }: Step): void {
    if (!hasData) return;
    // A dataset of the wrong length never reaches a plug-in, so only the response tells of it.
    const isUnlike =
      signature?.receives === BYTES ? received !== (declared ?? received) : verdict === Response.IncompleteTransfer;
    const promised = this.#pendingUpload?.size;
    if (isUnlike) complain('size-mismatch', `the data phase is not the ${declared} bytes long that it declares`, '4.6');
    else if (code === Operation.SendObject && promised !== undefined && promised !== received)
      complain('size-mismatch', `${promised} bytes were declared, but ${received} were sent`);
    else if (code === Operation.SendPartialObject && (params[3] ?? 0) !== received)
      complain('size-mismatch', `the fourth parameter says ${params[3] ?? 0} bytes, but ${received} were sent`, '4.6');
  }
}
