// A user's program, compiled against the installed package. Each expected error proves that a type is not `any`.
import { connect, type Device, Operation, startDevice, type TransactionRecord } from 'mtpsim';
import { codec, MtpError, operation, param, plugin, Response } from 'mtpsim/plugin';

const paths = plugin('paths', (device) => {
  device.addOperation(
    'GetObjectPath',
    operation(0x9001, {
      params: { handle: param.handle },
      sends: codec.string,
      run({ handle }) {
        const object = device.object(handle);
        if (!object) throw new MtpError(Response.InvalidObjectHandle);
        return object.path;
      },
    }),
  );
  // @ts-expect-error There is no such notice.
  device.on('transactoin', () => {});
});

const device: Device = await startDevice({ files: { 'a.txt': 'hello' }, plugins: [paths] });
const usb: USBDevice[] = await device.webusb().getDevices();
const initiator = await connect(usb[0]!);
export const bytes: Buffer = await initiator.download(await initiator.find('a.txt'));
export const seen: TransactionRecord = await device.wait(Operation.GetObject, { timeout: '2s' });
export const rules: string[] = (await device.faults()).map(({ rule }) => rule);

// @ts-expect-error A port is a number.
await startDevice({ port: '15740' });
// @ts-expect-error A download is bytes.
export const text: string = await initiator.download(1);
// @ts-expect-error This type comes from a built-in plug-in, by way of `mtpsim/plugin`.
(await device.faults())[0]?.missing;
