/**
 * Android's own responder, for a profile with `<Behaviour value="aosp"/>`. docs/android.md lists what it does.
 *
 * Comments name the function that each behaviour comes from: MtpServer is in frameworks/av, and MtpDatabase,
 * MtpStorageManager and MtpPropertyGroup are in frameworks/base. Android damages files in a few cases. Those happen
 * here only where `mayDamage` allows it.
 */
import type { BuiltInExtension } from '../built-in-extension.ts';

export const aosp: BuiltInExtension = {
  // It only replaces operations that the engine has.
  implements: () => false,
  async start({ responder }) {
    if (responder.profile.behaviour !== 'aosp') return;
    const { mtpServer, endUnfinishedWrites } = await import('./server.ts');
    responder.extensions.addBuiltIn(mtpServer);
    responder.hooks.on('reset', () => endUnfinishedWrites(responder));
    responder.stores.renumbersInsertedCards = true;
  },
};
