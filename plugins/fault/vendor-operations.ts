/** Lets an initiator set its own faults. These operations reach no other control command, as an initiator may be on another machine. */
import {
  BYTES,
  codec,
  collect,
  decode,
  InputError,
  MtpError,
  type OperationDefinition,
  operation,
  type PluginDevice,
  param,
  Response,
} from 'mtpsim/plugin';
import { hex } from '../../src/internal.ts';
import type { FaultEntry } from './active-rules.ts';

export const VendorOperation = {
  MtpSimSetFault: 0x97f1,
  MtpSimSetResponse: 0x97f2,
  MtpSimClearFault: 0x97f3,
  MtpSimRaiseEvent: 0x97f4,
} as const;

const MAX_RULE_BYTES = 4096;

/** An MTP string, or UTF-8, which is all that some tools can send. A rule starts in ASCII, so byte 2 tells them apart. */
function ruleText(bytes: Uint8Array): string {
  const isMtpString = bytes.length === 1 + 2 * (bytes[0] ?? 0) && bytes[2] === 0;
  return isMtpString
    ? decode(codec.string, bytes, { lenient: true })
    : Buffer.from(bytes).toString().replace(/\0+$/, '');
}

export function vendorOperations(device: PluginDevice): Record<keyof typeof VendorOperation, OperationDefinition> {
  /** The initiator gets only a response code, so the cause goes to the device's user. */
  async function run(name: string, words: readonly (string | number)[]): Promise<unknown> {
    try {
      return await device.command(name, words);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      device.warn(`an initiator's ${name} was refused: ${error.message}`);
      throw new MtpError(Response.InvalidParameter);
    }
  }
  const addRule = async (text: string): Promise<number[]> => [((await run('fault', [text])) as FaultEntry).id];
  /** Unused parameters are zero, so trailing zeros are left out. */
  const withoutTrailingZeros = (params: readonly number[]): number[] =>
    params.slice(0, params.findLastIndex(Boolean) + 1);

  return {
    MtpSimSetFault: operation(VendorOperation.MtpSimSetFault, {
      needsSession: false,
      receives: BYTES,
      async run(_params, _context, data) {
        const bytes = await collect(data, MAX_RULE_BYTES);
        if (!bytes) throw new MtpError(Response.InvalidParameter);
        return addRule(ruleText(bytes));
      },
    }),
    MtpSimSetResponse: operation(VendorOperation.MtpSimSetResponse, {
      needsSession: false,
      params: {
        operation: param.flags,
        response: param.flags,
        times: param.number,
        param1: param.flags,
        param2: param.flags,
      },
      run({ operation: code, response, times, param1, param2 }) {
        const params = withoutTrailingZeros([param1, param2]).join();
        return addRule(
          `${code === 0 ? '*' : hex(code)} respond=${hex(response)}${params && ` params=${params}`}${times > 0 ? ` times=${times}` : ''}`,
        );
      },
    }),
    MtpSimClearFault: operation(VendorOperation.MtpSimClearFault, {
      needsSession: false,
      params: { id: param.number },
      run: async ({ id }) => void (await run('clear', withoutTrailingZeros([id]))),
    }),
    MtpSimRaiseEvent: operation(VendorOperation.MtpSimRaiseEvent, {
      params: { event: param.flags, param1: param.flags, param2: param.flags, param3: param.flags },
      run: async ({ event, param1, param2, param3 }) =>
        void (await run('event', [hex(event), ...withoutTrailingZeros([param1, param2, param3])])),
    }),
  };
}
