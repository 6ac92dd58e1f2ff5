/** Where in a transaction's data phase a step's moment lies. */
import { type Data, Operation, type PluginDevice, type PluginTransaction, sizeOf } from 'mtpsim/plugin';
import type { ScenarioStep } from '../../src/internal.ts';

type Offset = Exclude<NonNullable<ScenarioStep['trigger']>['at'], string>;

/** Where in its file a piece that is being read starts. */
function startOfPiece({ code, params }: PluginTransaction): number | undefined {
  if (code === Operation.GetPartialObject) return params[1] ?? 0;
  return code === Operation.GetPartialObject64 ? (params[2] ?? 0) * 2 ** 32 + (params[1] ?? 0) : undefined;
}

/** Undefined if it is known not to lie in this data phase. A share of a file that is read in pieces is of the whole. */
export function offsetOf(
  moment: Offset,
  data: Data,
  transaction: PluginTransaction,
  device: PluginDevice,
): number | undefined {
  if ('bytes' in moment) return moment.bytes;
  const start = startOfPiece(transaction);
  const whole = start === undefined ? undefined : device.object(transaction.params[0] ?? 0)?.size;
  const size = whole || sizeOf(data);
  if (!size) return undefined;
  const offset = Math.floor(size * moment.share);
  if (!whole || !start) return offset;
  return offset > start ? offset - start : undefined;
}
