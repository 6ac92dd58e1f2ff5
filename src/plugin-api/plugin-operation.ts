import type { PluginTransaction } from '../responder/hooks/plugin-types.ts';
import {
  operation as engineOperation,
  type Layout,
  type OperationDeclaration,
  type OperationDefinition,
} from '../responder/operations/operation.ts';

/** What a plug-in's operation works with. */
export interface OperationContext {
  readonly transaction: PluginTransaction;
  /** Aborts when the initiator cancels or the link ends. */
  readonly signal: AbortSignal;
}

/** The engine's own `operation`, typed so that the engine's insides stay out of the public surface. */
export const operation: <
  Name extends string = never,
  const In extends Layout<Name> | undefined = undefined,
  const Out extends Layout<Name> | undefined = undefined,
>(
  code: number,
  declaration: OperationDeclaration<Name, In, Out, OperationContext>,
) => OperationDefinition = engineOperation;
