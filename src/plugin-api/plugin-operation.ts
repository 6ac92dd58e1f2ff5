import { declaringFor, type OperationContext } from '../responder/operations/operation.ts';

/** The engine's own `operation`, with a context that keeps the engine's insides out of the public surface. */
export const operation = declaringFor<OperationContext>();
