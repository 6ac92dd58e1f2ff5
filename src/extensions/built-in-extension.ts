import type { Controlled } from '../control/controlled.ts';
import type { Profile } from '../profile/profile.ts';
import type { EngineOperation } from '../responder/operations/context.ts';

export interface StartOptions {
  readonly stateFolder: string | undefined;
  readonly isReadOnly: boolean;
}

export interface BuiltInExtension {
  /** Adds its `Extension` and its commands to one device. */
  start(device: Controlled, options: StartOptions): void | Promise<void>;
  /** For `mtpsim check`, which starts no device. */
  implements(code: number, profile: Profile): boolean;
}

export const anyOf =
  (operations: Readonly<Record<string, EngineOperation>>): BuiltInExtension['implements'] =>
  (code) =>
    Object.values(operations).some((operation) => operation.code === code);
