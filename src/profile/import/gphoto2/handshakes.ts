/**
 * gphoto2 gives up on a camera that advertises its maker's opening handshake and then refuses it. A dump does not hold
 * the real answers, so these are the least that let it go on.
 */
import { Response } from '../../../protocol/codes.ts';
import type { FixedReply } from '../../profile.ts';
import type { DumpedIdentity } from '../dump.ts';

interface Handshake {
  readonly extensionIds: readonly number[];
  readonly maker: RegExp;
  /** The data that each operation sends, in hex; null for none. */
  readonly answers: Readonly<Record<number, string | null>>;
}

const zeros = (count: number): string => '00'.repeat(count);

/** The protocol's version, 2.00, and two empty lists of further codes. */
const SONY_EXTENSIONS = `c800${zeros(8)}`;

const HANDSHAKES: readonly Handshake[] = [
  {
    extensionIds: [0x0b],
    maker: /canon/i,
    // SetRemoteMode, SetEventMode, and GetEvent with only the record that ends the list.
    answers: { 37140: null, 37141: null, 37142: `08${zeros(7)}` },
  },
  {
    extensionIds: [0x11],
    maker: /sony/i,
    answers: {
      37377: zeros(8), // Connect
      37378: SONY_EXTENSIONS,
      37504: null,
      37505: zeros(8),
      38646: zeros(9), // The QX models: an empty list of properties
      38653: SONY_EXTENSIONS,
      38654: zeros(8),
    },
  },
  // GetDeviceInfo, with no further properties.
  { extensionIds: [0x0e], maker: /fuji/i, answers: { 36907: zeros(8) } },
  // Its own OpenSession and CloseSession.
  { extensionIds: [], maker: /leica/i, answers: { 36869: null, 36870: null } },
];

export function handshakeReplies(
  { manufacturer = '', extensionId = 0 }: DumpedIdentity,
  operations: readonly number[],
): FixedReply[] {
  const { answers = {} } =
    HANDSHAKES.find(({ extensionIds, maker }) => extensionIds.includes(extensionId) || maker.test(manufacturer)) ?? {};
  return [...new Set(operations)].flatMap((operation) => {
    const answer = answers[operation];
    if (answer === undefined) return [];
    const data = answer === null ? undefined : Uint8Array.from(Buffer.from(answer, 'hex'));
    return { operation, params: [], response: Response.OK, data };
  });
}
