/** An initiator's view of a service. Like Windows, it learns every code from ServiceInfo and the capabilities. */
import {
  AnchorResults,
  CapabilityList,
  DataType,
  decode,
  Event,
  encode,
  type Initiator,
  ObjectProperty,
  ObjectPropList,
  Operation,
  type PropertyValue,
  ServiceIds,
  ServiceInfo,
  ServicePropDescs,
  ServicePropList,
} from '../../src/index.ts';
import { responseCodes } from '../../src/protocol/codes.ts';

type Values = Record<string, PropertyValue>;

const long = (text: string) => [...text].map((character) => character.charCodeAt(0));

export async function serviceOn(initiator: Initiator, name: string) {
  const all: ServiceInfo[] = [];
  for (const id of await initiator.read(ServiceIds, Operation.GetServiceIDs))
    all.push(await initiator.read(ServiceInfo, Operation.GetServiceInfo, id));
  const info = all.find((each) => each.name === name)!;
  const lineage = [info, ...all.filter(({ guid }) => info.uses.includes(guid))];
  const capabilities: CapabilityList[number][] = [];
  for (const { id } of lineage)
    capabilities.push(...(await initiator.read(CapabilityList, Operation.GetServiceCapabilities, id, 0)));

  const formatCode = (format: string) =>
    lineage.flatMap((each) => [...each.formats, ...each.methods]).find((each) => each.name === format)!.code;
  const propertyCode = (property: string) =>
    lineage.flatMap((each) => each.properties).find((each) => each.name === property)!.code;
  const describe = (format: number, property: string) =>
    capabilities.find(({ code }) => code === format)!.properties.find((each) => each.name === property)!;
  const formatOf = async (handle: number) => (await initiator.objectInfo(handle)).objectFormat;
  const list = (format: number, values: Values) =>
    encode(
      ObjectPropList,
      Object.entries(values).map(([property, value]) => {
        const { code, type } = describe(format, property);
        return {
          handle: 0,
          code,
          type,
          value: type === DataType.AUINT16 && typeof value === 'string' ? long(value) : value,
        };
      }),
    );

  async function create(format: string, values: Values = {}, content = '') {
    const params = [info.storageId, 0, formatCode(format), 0, content.length];
    const handle = (
      await initiator.request(Operation.SendObjectPropList, params, { data: list(formatCode(format), values) })
    ).params[2]!;
    if (content) await initiator.request(Operation.SendObject, [], { data: Buffer.from(content) });
    return handle;
  }
  async function read(handle: number, property: string) {
    const { code, type } = describe(await formatOf(handle), property);
    const value = await initiator.objectProperty(handle, code);
    return type === DataType.AUINT16 ? String.fromCharCode(...(value as number[])) : value;
  }
  async function call(method: string, inputs: Values = {}, outputs: string[] = []) {
    const handle = await create(method, inputs);
    const [object, response] = (await initiator.nextEvent(Event.MethodComplete)).params;
    if (object !== handle) throw new Error('another method completed');
    const results: Values = { response: responseCodes.name(response!) };
    for (const output of outputs) results[output] = await read(handle, output);
    await initiator.delete(handle);
    return results;
  }

  return {
    info,
    formatCode,
    propertyCode,
    describe,
    list,
    create,
    read,
    call,
    get: async (property: string) =>
      (await initiator.read(ServicePropList, Operation.GetServicePropList, info.id, propertyCode(property)))[0]!.value,
    async set(property: string, value: PropertyValue) {
      const { code, type } = (
        await initiator.read(ServicePropDescs, Operation.GetServicePropDesc, info.id, propertyCode(property))
      )[0]!;
      await initiator.request(Operation.SetServicePropList, [info.id], {
        data: encode(ServicePropList, [{ service: info.id, code, type, value }]),
      });
    },
    async update(handle: number, values: Values, content?: string) {
      const data = list(
        await formatOf(handle),
        content === undefined ? values : { ...values, ObjectSize: BigInt(content.length) },
      );
      await initiator.request(Operation.UpdateObjectPropList, [handle], { data });
      if (content) await initiator.request(Operation.SendObject, [], { data: Buffer.from(content) });
    },
    handles: (format: string) => initiator.handles({ storageId: info.storageId, format: formatCode(format) }),
    idOf: async (handle: number) =>
      (await initiator.objectProperty(handle, ObjectProperty.PersistentUniqueObjectIdentifier)) as bigint,
    async changesSince(anchor: PropertyValue) {
      const { AnchorState, ResultObjectID } = await call('GetChangesSinceAnchor', { Anchor: anchor }, [
        'AnchorState',
        'ResultObjectID',
      ]);
      const items = decode(AnchorResults, await initiator.download(Number(ResultObjectID)));
      await initiator.delete(Number(ResultObjectID));
      return { state: AnchorState, items };
    },
  };
}

export type ServiceClient = Awaited<ReturnType<typeof serviceOn>>;
