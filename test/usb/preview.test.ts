import { expect, test } from 'vitest';
import { InEndpoint } from '../../src/transport/usb/model/in-endpoint.ts';
import { PendingTransfer } from '../../src/transport/usb/model/pending-transfer.ts';

const PACKET = 4;

function holding(text: string) {
  const endpoint = new InEndpoint(PACKET);
  endpoint.write(Buffer.from(text), 'end');
  function read(length: number) {
    let got: string | undefined;
    const request = { endpoint: 0x81, length };
    endpoint.submit(new PendingTransfer(request, ({ data }) => (got = Buffer.from(data).toString())));
    return got;
  }
  return { endpoint, read };
}

test('a preview holds whole transfers, and never the last byte that the device has written', () => {
  const { endpoint } = holding('aaaabbbbcccc');
  expect(String(endpoint.preview(4, 9)?.bytes)).toBe('aaaabbbb');
  expect(String(endpoint.preview(4, 1)?.bytes)).toBe('aaaa');
  expect(endpoint.preview(12, 9)).toBeUndefined();
});

test('there is no preview for reads that would babble or stall', () => {
  const { endpoint } = holding('aaaabbbbcccc');
  expect(endpoint.preview(3, 9)).toBeUndefined();
  endpoint.queue.isHalted = true;
  expect(endpoint.preview(4, 9)).toBeUndefined();
});

test.each([
  [0, 'aaaabbbbcccc'],
  [4, 'bbbbcccc'],
  [1000, 'cccc'],
])('a host that says it took %i bytes of a preview reads on with %s', (taken, rest) => {
  const { endpoint, read } = holding('aaaabbbbcccc');
  endpoint.preview(4, 9)?.take(taken);
  expect(read(16)).toBe(rest);
});

test('a preview from before a cancel takes nothing from the next reply', () => {
  const { endpoint, read } = holding('aaaabbbbcccc');
  const preview = endpoint.preview(4, 9)!;
  endpoint.flush();
  endpoint.write(Buffer.from('ddddeeee'), 'end');
  preview.take(4);
  expect(read(16)).toBe('ddddeeee');
});
