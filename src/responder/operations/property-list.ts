import { Operation, Response } from '../../protocol/codes.ts';
import { ALL, SLOW_GROUP } from '../../protocol/constants.ts';
import { type ObjectPropDesc, ObjectPropList } from '../../protocol/datasets.ts';
import { MtpError } from '../../protocol/errors.ts';
import type { Stores } from '../../store/stores.ts';
import { FolderObject, type StoreObject } from '../../store/tree/store-object.ts';
import { type Formats, requireFormatCode } from '../objects/formats.ts';
import { type Column, columnOf, encodeList, PROPERTY_LIST_PARAMS } from '../objects/property-table.ts';
import { operation } from './context.ts';

/** Handle 0 stands above the storages' roots, so depth 1 from there is what lies in them. */
function selectObjects(handle: number, depth: number, stores: Stores): StoreObject[] {
  if (handle === ALL || handle === 0)
    return stores.present.flatMap(({ root }) => stores.descendants(root, handle === ALL ? ALL : depth));
  const top = stores.object(handle);
  return top instanceof FolderObject ? [top as StoreObject].concat(stores.descendants(top, depth)) : [top];
}

type PropertyTest = (description: ObjectPropDesc) => boolean;

function selectProperties(property: number, group: number, formats: Formats): PropertyTest {
  if (property === ALL) return (description) => description.group !== SLOW_GROUP;
  if (property === 0 && group === 0) throw new MtpError(Response.ParameterNotSupported);
  const test: PropertyTest = (description) =>
    property === 0 ? description.group === group : description.code === property;
  if (formats.someProperty(test)) return test;
  throw new MtpError(property === 0 ? Response.GroupNotSupported : Response.ObjectPropNotSupported);
}

/** MTP 1.1 §E.2.1 */
export const getObjectPropList = operation(Operation.GetObjectPropList, {
  params: PROPERTY_LIST_PARAMS,
  sends: ObjectPropList,
  run({ handle, format, property, group, depth }, context) {
    requireFormatCode(format);
    const test = selectProperties(property, group, context.device.formats);
    const objects = selectObjects(handle, depth, context.stores);
    const columnsOf = (code: number): Column[] =>
      [...context.device.formats.propertiesOf(code).values()].filter(test).map((description) => columnOf(description));
    return encodeList(
      format === 0 ? objects : objects.filter((object) => object.format === format),
      columnsOf,
      context,
    );
  },
});
