import { transport } from '../declare.ts';

export const bluetooth = transport({
  name: 'bluetooth',
  label: 'L2CAP',
  family: 'ptpip',
  needsHardware: true,
  start: async (responder) => (await import('./bluetooth.ts')).listenBluetooth(responder),
  async check() {
    const { findController, whyUnreachable } = await import('./controllers.ts');
    const controller = await findController();
    return whyUnreachable(controller) ?? `it will listen at ${controller.address}`;
  },
});
