/** Setting an object's properties: what is allowed, and what each one does. */

import { ObjectProperty, Response } from '../../protocol/codes.ts';
import { Protection } from '../../protocol/constants.ts';
import { DataType, type PropertyValue, sameValue } from '../../protocol/data-types.ts';
import type { ObjectPropDesc } from '../../protocol/datasets.ts';
import { parseDateTime } from '../../protocol/date-time.ts';
import { MtpError } from '../../protocol/errors.ts';
import { formAllows } from '../../protocol/forms.ts';
import { responseTo } from '../../store/host/host-errors.ts';
import type { Stores } from '../../store/stores.ts';
import type { Origin } from '../../store/tree/changes.ts';
import type { StoreObject, TypedValue } from '../../store/tree/store-object.ts';
import type { Context } from '../operations/context.ts';
import { isIntrinsic } from './object-values.ts';

/** A property's default stands for "not set", so it is allowed even where the form leaves it out. */
export function requireAllowed(
  description: Pick<ObjectPropDesc, 'type' | 'form' | 'defaultValue'>,
  { type, value }: TypedValue,
  context: Context,
): void {
  if (type !== description.type) throw new MtpError(Response.InvalidObjectPropFormat);
  if (!formAllows(description.form, value) && !sameValue(value, description.defaultValue)) {
    throw new MtpError(Response.InvalidObjectPropValue);
  }
  context.requireRoomFor({ type, value }, Response.InvalidObjectPropValue);
}

/** MTP 1.1 §5.3.1.3: protection is changed only by SetObjectProtection. */
export function requireSettable(object: StoreObject, { code, writable }: ObjectPropDesc): void {
  object.storage.requireWritable();
  if (!writable || code === ObjectProperty.ProtectionStatus || object.protection === Protection.ReadOnly) {
    throw new MtpError(Response.AccessDenied);
  }
}

/** An object handle is stored as the object's persistent ID, since handles do not outlast the run. */
export function storedValue(
  { code, form }: Pick<ObjectPropDesc, 'code' | 'form'>,
  typed: TypedValue,
  { tree }: Stores,
): TypedValue {
  if (form.kind !== 'objectId' || typed.value === 0 || isIntrinsic(code)) return typed;
  const target = tree.get(Number(typed.value));
  if (!target) throw new MtpError(Response.InvalidObjectPropValue);
  tree.catalog.save(target);
  return { type: DataType.UINT128, value: tree.catalog.idOf(target) };
}

/** §E.2.2: stops at the first element that fails, and names it by its index. Returns the response parameters. */
export async function inTurn<Element>(
  elements: readonly Element[],
  apply: (element: Element) => unknown,
): Promise<number[]> {
  for (const [index, element] of elements.entries()) {
    try {
      await apply(element);
    } catch (error) {
      const response = responseTo(error);
      throw response === undefined ? error : new MtpError(response, [index]);
    }
  }
  return [0];
}

/** The value itself and, for a sample, the properties that describe it (§5.3.2.8). */
export async function withDerived(
  code: number,
  typed: TypedValue,
  { media }: Stores,
): Promise<Map<number, TypedValue>> {
  const values = new Map([[code, typed]]);
  if (code !== ObjectProperty.RepresentativeSampleData || !(typed.value instanceof Uint8Array)) return values;
  for (const [derived, value] of await media.describeSample(typed.value))
    values.set(derived, { type: DataType.UINT32, value });
  return values;
}

function requireDate(value: PropertyValue): number {
  const time = parseDateTime(String(value));
  if (time === undefined) throw new MtpError(Response.InvalidObjectPropValue);
  return time;
}

export async function setProperty(
  stores: Stores,
  object: StoreObject,
  code: number,
  typed: TypedValue,
  origin: Origin,
): Promise<void> {
  const values = await withDerived(code, typed, stores);
  const { parent, storage } = object;
  if (!parent || !stores.tree.has(object)) throw new MtpError(Response.InvalidObjectHandle);
  const { value } = typed;
  if (code === ObjectProperty.ObjectFileName) {
    stores.relocate(object, parent, String(value), Response.InvalidObjectPropValue, origin);
  } else if (code === ObjectProperty.ParentObject) {
    const folder = Number(value) === 0 ? storage.root : stores.folder(Number(value), storage);
    stores.relocate(object, folder, object.name, Response.InvalidObjectPropValue, origin);
  } else if (code === ObjectProperty.DateModified) {
    if (value !== '') stores.touch(object, requireDate(value), origin);
  } else if (isIntrinsic(code)) {
    throw new MtpError(Response.AccessDenied);
  } else {
    stores.tree.setProperties(object, values, origin);
  }
}
