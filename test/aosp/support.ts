import { encode, type Initiator, ObjectInfo, Operation, ROOT } from '../../src/index.ts';
import { FIRST } from '../conformance/support.ts';
import { open } from '../support/devices.ts';

export const FILES = { 'a.txt': 'hello', 'Music/song.mp3': 'not really', 'Music/Old/b.txt': 'b' };

/** Responses are given as numbers, as Android's source and a capture have them. */
export async function phone(options: Parameters<typeof open>[0] = { files: FILES }) {
  const opened = await open({ profile: 'aosp', ...options });
  const { initiator } = opened;
  const code = async (operation: number, params: number[] = [], data?: Uint8Array) =>
    (await initiator.transact(operation, params, { data })).code;
  const at = (path: string) => initiator.find(path);
  const text = async (path: string) => String(await initiator.download(await at(path)));
  return { ...opened, code, at, text };
}

const BLANK_INFO = Object.fromEntries(
  [
    ...'storageId objectFormat protectionStatus objectCompressedSize thumbFormat thumbCompressedSize'.split(' '),
    ...'thumbPixWidth thumbPixHeight imagePixWidth imagePixHeight imageBitDepth parentObject'.split(' '),
    ...'associationType associationDesc sequenceNumber'.split(' '),
  ].map((field) => [field, 0]),
);

export function sendInfo(initiator: Initiator, filename: string, fields = {}, params = [FIRST, ROOT]) {
  const info = {
    ...BLANK_INFO,
    objectFormat: 0x3000,
    dateCreated: '',
    dateModified: '',
    keywords: '',
    filename,
    ...fields,
  };
  return initiator.transact(Operation.SendObjectInfo, params, { data: encode(ObjectInfo, info as ObjectInfo) });
}

/** The responses to SendObjectInfo and SendObject. */
export async function upload(initiator: Initiator, name: string, content: string, fields = {}) {
  const described = await sendInfo(initiator, name, { objectCompressedSize: content.length, ...fields });
  return [described.code, (await initiator.transact(Operation.SendObject, [], { data: Buffer.from(content) })).code];
}
