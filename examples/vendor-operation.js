// A plug-in that adds a vendor operation. Try it with: mtpsim --plugin examples/vendor-operation.js
import { codec, MtpError, operation, param, plugin, Response } from 'mtpsim/plugin';

export default plugin('object-path', (device) => {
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
});
