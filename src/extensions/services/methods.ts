/** A method is invoked by creating an object of its format. docs/services.md has the sequence, which is inferred. */
import { messageOf } from '../../common/errors.ts';
import { printable } from '../../common/text.ts';
import type { ServiceMethod } from '../../profile/services.ts';
import { Event, Response } from '../../protocol/codes.ts';
import { fitValue, type PropertyValue } from '../../protocol/data-types.ts';
import { MtpError } from '../../protocol/errors.ts';
import { FormatGuid } from '../../protocol/known-services.ts';
import { type KeyedPropDesc, Usage } from '../../protocol/service-datasets.ts';
import { storedValue } from '../../responder/objects/object-changes.ts';
import { valueReader } from '../../responder/objects/object-values.ts';
import type { Context } from '../../responder/operations/context.ts';
import { responseTo } from '../../store/host/host-errors.ts';
import { SILENT } from '../../store/tree/object-tree.ts';
import type { StoreObject } from '../../store/tree/store-object.ts';
import { Deletion } from '../../store/write/deletion.ts';
import type { Service } from './service.ts';

export interface MethodCall {
  /** The parameters that go in, by name. */
  readonly inputs: Readonly<Record<string, PropertyValue>>;
  /** Aborts when the initiator deletes the method's object, or its session ends. */
  readonly signal: AbortSignal;
}

// biome-ignore lint/suspicious/noConfusingVoidType: a method with no outputs need not return
type Outputs = Readonly<Record<string, PropertyValue>> | void;

/** Returns the parameters that come out, by name. It fails by throwing an MtpError. */
export type MethodHandler = (call: MethodCall) => Outputs | Promise<Outputs>;

export class Invocation {
  readonly context: Context;
  readonly method: ServiceMethod;
  readonly signal: AbortSignal;
  /** Set by a handler whose work goes on after the response. */
  background: Promise<void> | undefined;
  readonly #object: StoreObject;

  constructor(context: Context, method: ServiceMethod, object: StoreObject, signal: AbortSignal) {
    this.context = context;
    this.method = method;
    this.#object = object;
    this.signal = signal;
  }

  input(parameter: KeyedPropDesc): PropertyValue {
    return valueReader(parameter)(this.#object, this.context.stores.tree.catalog);
  }

  output(parameter: KeyedPropDesc, given: PropertyValue): void {
    const { stores } = this.context;
    const { code, type, name } = parameter;
    const value = fitValue(type, given);
    if (value === undefined) throw new TypeError(`its output ${name} does not have the declared type`);
    if (stores.tree.has(this.#object))
      stores.tree.setProperties(
        this.#object,
        new Map([[code, storedValue(parameter, { type, value }, stores)]]),
        SILENT,
      );
  }
}

export const plugInMethod =
  (handler: MethodHandler) =>
  (invocation: Invocation): void => {
    const { method, signal } = invocation;
    const having = (usage: number): KeyedPropDesc[] => method.properties.filter((each) => (each.usage ?? 0) & usage);
    const inputs = Object.fromEntries(
      having(Usage.In).map((parameter) => [parameter.name, invocation.input(parameter)]),
    );
    invocation.background = (async () => {
      for (const [name, value] of Object.entries((await handler({ inputs, signal })) ?? {})) {
        const parameter = having(Usage.Out).find((each) => each.name === name);
        if (!parameter) throw new TypeError(`it has no output ${name}`);
        invocation.output(parameter, value);
      }
    })();
  };

/** The object lasts until it is deleted, and at most as long as the session. */
export function dropWithSession(
  service: Service,
  object: StoreObject,
  { session, stores, connection }: Context,
): AbortSignal {
  const gone = new AbortController();
  const { hooks } = service.responder;
  const stopAwaitingEnd = session.onEnd(
    () => stores.tree.has(object) && new Deletion(stores, connection).delete(object),
  );
  const stopWatching = hooks.on('change', () => {
    if (stores.tree.has(object)) return;
    stopAwaitingEnd();
    stopWatching();
    gone.abort();
  });
  return gone.signal;
}

/** The engine's own methods are over when this resolves, so their outputs can be read straight after the response. */
export async function invoke(
  service: Service,
  method: ServiceMethod,
  object: StoreObject,
  context: Context,
): Promise<void> {
  const { transaction, connection, device } = context;
  const invocation = new Invocation(context, method, object, dropWithSession(service, object, context));
  function failureResponse(error: unknown): number {
    const response = responseTo(error);
    if (response === undefined && !invocation.signal.aborted)
      device.warn(`the method ${printable(method.name)} failed: ${printable(messageOf(error))}`);
    return response ?? Response.GeneralError;
  }
  let outcome: Promise<number>;
  try {
    const handler = service.handlers.get(method.code);
    if (!handler) throw new MtpError(Response.OperationNotSupported);
    await handler(invocation);
    outcome = Promise.resolve(invocation.background).then(() => Response.OK, failureResponse);
  } catch (error) {
    outcome = Promise.resolve(failureResponse(error));
  }
  const complete = (response: number): unknown =>
    invocation.signal.aborted || connection.notify(Event.MethodComplete, [object.handle, response]);
  transaction.afterwards(() => void outcome.then(complete));
}

export const isTransient = (service: Service, { format }: StoreObject): boolean =>
  service.methods.some(({ code }) => code === format) || format === service.formatCode(FormatGuid.AnchorResults);

/** Removes the method objects that a killed run left. */
export function clearLeftovers(service: Service): void {
  const deletion = new Deletion(service.responder.stores, SILENT);
  if (service.methods.length > 0)
    for (const object of service.objects()) if (isTransient(service, object)) deletion.delete(object);
}
