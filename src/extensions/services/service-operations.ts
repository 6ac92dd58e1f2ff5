import type { ServiceProperty } from '../../profile/services.ts';
import { hex16 } from '../../protocol/codec.ts';
import { Operation, Response } from '../../protocol/codes.ts';
import { MtpError } from '../../protocol/errors.ts';
import {
  CapabilityList,
  DeletionList,
  ServiceIds,
  ServiceInfo,
  ServicePropDescs,
  ServicePropList,
} from '../../protocol/service-datasets.ts';
import { classicDescription } from '../../responder/objects/formats.ts';
import { inTurn, requireAllowed } from '../../responder/objects/object-changes.ts';
import { type Context, type EngineOperation, operation } from '../../responder/operations/context.ts';
import { param } from '../../responder/operations/operation.ts';
import type { Service } from './service.ts';
import type { Services } from './service-set.ts';

const serviceId = param.flags;
const target = { serviceId, property: { ...param.number, view: hex16.view } };

export function requireUnlocked(service: Service | undefined, { session }: Context): void {
  if (service?.owner && service.owner !== session) throw new MtpError(Response.DeviceBusy);
}

function writable(service: Service, owner: number, code: number, context: Context): ServiceProperty {
  if (owner !== service.profile.id) throw new MtpError(Response.InvalidServiceID);
  const property = service.property(code);
  if (!property.writable) throw new MtpError(Response.AccessDenied);
  requireUnlocked(service, context);
  return property;
}

function only<Entry extends { readonly code: number }>(entries: readonly Entry[], code: number): Entry[] {
  const entry = entries.find((each) => each.code === code);
  if (!entry) throw new MtpError(Response.InvalidObjectFormatCode);
  return [entry];
}

/** A code of 0 asks for all. A service describes what it declares itself, but has values for what it inherits too. */
export const serviceOperations = (services: Services): EngineOperation[] => [
  operation(Operation.GetServiceIDs, {
    sends: ServiceIds,
    run: () => services.present.map(({ profile }) => profile.id),
  }),

  operation(Operation.GetServiceInfo, {
    params: { serviceId },
    sends: ServiceInfo,
    run: (params) => services.require(params.serviceId).info(),
  }),

  operation(Operation.GetServiceCapabilities, {
    params: { serviceId, format: param.format },
    sends: CapabilityList,
    run({ serviceId: id, format }) {
      const service = services.require(id);
      const { formats, methods } = format === 0 ? service.profile : service;
      const entries = [...formats, ...methods.map((method) => ({ ...method, interdependencies: [] }))];
      return format === 0 ? entries : only(entries, format);
    },
  }),

  operation(Operation.GetServicePropDesc, {
    params: target,
    sends: ServicePropDescs,
    run({ serviceId: id, property }) {
      const service = services.require(id);
      return property === 0 ? service.profile.properties : [service.property(property)];
    },
  }),

  operation(Operation.GetServicePropList, {
    params: target,
    sends: ServicePropList,
    run({ serviceId: id, property }) {
      const service = services.require(id);
      const properties = property === 0 ? service.properties : [service.property(property)];
      return properties.map((each) => ({ service: id, code: each.code, type: each.type, value: service.value(each) }));
    },
  }),

  operation(Operation.SetServicePropList, {
    params: { serviceId },
    receives: ServicePropList,
    run({ serviceId: id }, context, elements) {
      const service = services.require(id);
      return inTurn(elements, ({ service: owner, code, type, value }) => {
        const property = writable(service, owner, code, context);
        requireAllowed({ ...property, defaultValue: property.value }, { type, value }, context);
        service.set(property, value, context.connection);
      });
    },
  }),

  operation(Operation.DeleteServicePropList, {
    params: { serviceId },
    receives: DeletionList,
    run({ serviceId: id }, context, elements) {
      const service = services.require(id);
      return inTurn(elements, ({ owner, code }) =>
        service.set(writable(service, owner, code, context), undefined, context.connection),
      );
    },
  }),

  operation(Operation.GetFormatCapabilities, {
    params: { format: param.format },
    sends: CapabilityList,
    run({ format }, { device: { profile, formats } }) {
      const listed = new Set([
        ...profile.formats.filter(({ playback }) => playback).map(({ code }) => code),
        ...profile.captureFormats,
      ]);
      const entries = [...listed].map((code) => ({
        code,
        properties: [...formats.propertiesOf(code).values()].map(classicDescription),
        interdependencies: formats.interdependencies(code).map((group) => group.map(classicDescription)),
      }));
      return format === 0 ? entries : only(entries, format);
    },
  }),
];
