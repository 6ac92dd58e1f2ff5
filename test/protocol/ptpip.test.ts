import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MalformedError } from '../../src/protocol/errors.ts';
import { encodeDataHeader, encodePackets, type Packet, PacketDecoder } from '../../src/protocol/ptpip.ts';
import { bytes } from '../support/devices.ts';
import { bigUnsigned, record, text, unsigned } from './arbitraries.ts';

/** Decodes a stream that arrives in pieces of these sizes, and then all the rest. */
function decodeAll(stream: Uint8Array, sizes: number[] = []) {
  const decoder = new PacketDecoder();
  const packets: Packet[] = [];
  let offset = 0;
  for (const size of [...sizes, stream.length]) {
    decoder.push(stream.subarray(offset, offset + size));
    offset += size;
    for (let packet = decoder.next(); packet; packet = decoder.next()) packets.push(packet);
  }
  return { packets, decoder };
}

/** A data packet comes out in pieces, so streams are compared with each run of data joined. */
function joined(packets: Packet[]) {
  const runs: Packet[] = [];
  for (const packet of packets) {
    const last = runs.at(-1);
    if (!('payload' in packet)) runs.push(packet);
    else if (last?.type === 'Data' && last.transactionId === packet.transactionId)
      runs.splice(-1, 1, { ...packet, payload: Buffer.concat([last.payload, packet.payload]) });
    else runs.push({ ...packet, payload: Buffer.from(packet.payload) });
  }
  return runs;
}

const GUID = '0000000000000000ffff080027f5164f';
const guid = new Uint8Array(bytes(GUID));

const LITERALS: [Packet, string][] = [
  // As captured from Windows 7.
  [
    { type: 'InitCommandRequest', guid, name: 'WIN7-VM', version: 0x1_0000 },
    `2c000000 01000000 ${GUID} 570049004e0037002d0056004d000000 00000100`,
  ],
  [
    { type: 'InitCommandAck', connectionNumber: 7, guid, name: 'A', version: 0x1_0000 },
    `24000000 02000000 07000000 ${GUID} 41000000 00000100`,
  ],
  [{ type: 'InitEventRequest', connectionNumber: 7 }, '0c000000 03000000 07000000'],
  [{ type: 'InitEventAck' }, '08000000 04000000'],
  [{ type: 'InitFail', reason: 2 }, '0c000000 05000000 02000000'],
  [
    { type: 'OperationRequest', dataPhase: 1, code: 0x1002, transactionId: 0, params: [9] },
    '16000000 06000000 01000000 0210 00000000 09000000',
  ],
  [{ type: 'OperationResponse', code: 0x2001, transactionId: 3, params: [] }, '0e000000 07000000 0120 03000000'],
  [{ type: 'Event', code: 0x4002, transactionId: 3, params: [5] }, '12000000 08000000 0240 03000000 05000000'],
  [{ type: 'StartData', transactionId: 3, size: 2n ** 32n + 2n }, '14000000 09000000 03000000 0200000001000000'],
  [{ type: 'Data', transactionId: 3, payload: bytes('abcd') }, '0e000000 0a000000 03000000 abcd'],
  [{ type: 'Cancel', transactionId: 3 }, '0c000000 0b000000 03000000'],
  [{ type: 'EndData', transactionId: 3, payload: bytes('') }, '0c000000 0c000000 03000000'],
  [{ type: 'ProbeRequest' }, '08000000 0d000000'],
  [{ type: 'ProbeResponse' }, '08000000 0e000000'],
];

test.each(LITERALS.map(([packet, hex]) => [packet.type, packet, hex] as const))(
  '%s has its standard bytes',
  (_, packet, hex) => {
    expect(encodePackets(packet)).toEqual(bytes(hex));
    expect(decodeAll(bytes(hex)).packets).toEqual([packet]);
  },
);

const u32 = unsigned(32);
const identity = { guid: fc.uint8Array({ minLength: 16, maxLength: 16 }), name: text, version: u32 };
const message = (maxParams: number) => ({
  code: unsigned(16),
  transactionId: u32,
  params: fc.array(u32, { maxLength: maxParams }),
});
const data = { transactionId: u32, payload: fc.uint8Array({ maxLength: 100, size: 'max' }) };
const anyPacket = fc.oneof(
  ...Object.entries({
    InitCommandRequest: identity,
    InitCommandAck: { connectionNumber: u32, ...identity },
    InitEventRequest: { connectionNumber: u32 },
    InitEventAck: {},
    InitFail: { reason: u32 },
    OperationRequest: { dataPhase: u32, ...message(5) },
    OperationResponse: message(5),
    Event: message(3),
    StartData: { transactionId: u32, size: bigUnsigned(64n) },
    Data: data,
    Cancel: { transactionId: u32 },
    EndData: data,
    ProbeRequest: {},
    ProbeResponse: {},
  }).map(([type, fields]) => record({ type: fc.constant(type), ...fields })),
) as fc.Arbitrary<Packet>;
const pieceSizes = fc.array(fc.nat(20), { maxLength: 200, size: 'max' });

test('any packets come out the same however the stream is cut', () => {
  fc.assert(
    fc.property(fc.array(anyPacket), pieceSizes, (sent, sizes) => {
      const { packets, decoder } = decodeAll(encodePackets(...sent), sizes);
      expect(joined(packets)).toEqual(joined(sent));
      expect(decoder.isInsidePacket).toBe(false);
    }),
  );
});

test('a damaged stream gives packets or a MalformedError, and nothing else', () => {
  fc.assert(
    fc.property(fc.array(anyPacket, { minLength: 1 }), fc.nat(), unsigned(8), pieceSizes, (sent, at, byte, sizes) => {
      const stream = encodePackets(...sent);
      stream[at % stream.length] = byte;
      try {
        decodeAll(stream, sizes);
      } catch (error) {
        expect(error).toBeInstanceOf(MalformedError);
      }
    }),
  );
});

test.each([
  ['type 0', '08000000 00000000'],
  ['type 15', '08000000 0f000000'],
  ['a length inside its header', '07000000 04000000'],
  ['data with no transaction ID', '0b000000 0a000000'],
  ['a huge request, before its body has come', 'ffffffff 06000000'],
  ['half a parameter', '10000000 07000000 0120 00000000 0100'],
  ['six parameters', `26000000 07000000 0120 00000000 ${'01000000'.repeat(6)}`],
  ['a name that never ends', `1c000000 01000000 ${GUID} 41004100`],
])('a packet with %s is malformed', (_, hex) => {
  expect(() => decodeAll(bytes(hex))).toThrow(MalformedError);
});

test('a huge data packet is handed on as it arrives', () => {
  const header = encodeDataHeader('EndData', 3, 0xffff_fff3);
  expect(header).toEqual(bytes('ffffffff 0c000000 03000000'));
  const { packets, decoder } = decodeAll(Buffer.concat([header, bytes('abcd')]));
  expect(packets).toEqual([{ type: 'Data', transactionId: 3, payload: bytes('abcd') }]);
  expect(decoder.isInsidePacket).toBe(true);
});
