// mtpsim --plugin examples/effect-and-quirk.js --quirk first-listing-busy --fault 'DeleteObject fail-after=GeneralError'
import { Operation, plugin, Response, responseCodes } from 'mtpsim/plugin';

export default plugin('flaky-camera', (device) => {
  device.addFaultEffect({
    name: 'fail-after',
    usage: 'fail-after=RESPONSE',
    summary: 'Runs the operation, and then reports that it failed',
    value: 'required',
    prepare({ value }) {
      const code = responseCodes.parse(value);
      return async (fault, next) => {
        const reply = await next();
        return fault.fire() ? { ...reply, code } : reply;
      };
    },
  });

  device.addQuirk({
    name: 'first-listing-busy',
    summary: 'The first GetObjectHandles gets Device_Busy.',
    start(context) {
      let isFirst = true;
      return {
        intercept(transaction, next) {
          if (transaction.code !== Operation.GetObjectHandles || !isFirst) return next();
          isFirst = false;
          context.mark(transaction);
          return { code: Response.DeviceBusy };
        },
      };
    },
  });
});
