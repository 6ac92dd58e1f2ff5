import type { DeviceNames } from '../code-names.ts';
import type { Hooks } from '../hooks/hooks.ts';
import type { PluginConnection, PluginObject } from '../hooks/plugin-types.ts';
import type { DeviceContext } from '../operations/context.ts';
import type { OperationTable } from '../operations/operation-table.ts';
import type { DeviceTiming } from '../timing/pace.ts';

/** What the pipeline needs of the responder, beyond what operations do. */
export interface PipelineDevice extends DeviceContext {
  readonly hooks: Hooks;
  readonly operations: OperationTable;
  readonly names: DeviceNames;
  /** Describes objects that are in no store, as those of a recording are. */
  readonly describeObject: ((handle: number) => PluginObject | undefined) | undefined;
  /** The `device` field of this device's records. The first device on a bus has none. */
  readonly recordedAs: { readonly device: number } | undefined;
  /** Undefined for a device that answers as fast as it can. */
  readonly timing: DeviceTiming | undefined;
  listsEvent(code: number): boolean;
  forget(connection: PluginConnection): void;
}
