import { BYTES, codec, DataType, MtpError, operation, plugin } from 'mtpsim/plugin';

const LIVE_VIEW = 0xd1a2;
const NOT_IN_LIVE_VIEW = 0xa00b;
const LIVE_VIEW_CHANGED = 0xc10c;
const FRAMES = { create: () => ({ sent: 0 }) };

export default plugin('vendor-camera', (device) => {
  device.addExtension({
    deviceProperties: { LiveView: { code: LIVE_VIEW, type: DataType.UINT8, value: 0, writable: true } },
    events: { LiveViewChanged: LIVE_VIEW_CHANGED },
    responses: { NotInLiveView: NOT_IN_LIVE_VIEW },
    operations: {
      GetLiveViewFrame: operation(0x9203, {
        sends: BYTES,
        run(_, { session }) {
          if (device.property(LIVE_VIEW) === 0) throw new MtpError(NOT_IN_LIVE_VIEW);
          return device.drawPicture({ width: 160, height: 120, number: session.state(FRAMES).sent++ });
        },
      }),
      CaptureAndName: operation(0x9207, { sends: codec.string, run: async () => (await device.capture()).name }),
    },
    onPropertyChange(code, value) {
      if (code === LIVE_VIEW) device.sendEvent(LIVE_VIEW_CHANGED, [value]);
    },
  });
});
