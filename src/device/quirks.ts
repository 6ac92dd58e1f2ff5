/** Checks the quirks that a device is asked to start with. */
import { MAX_WARNINGS, type Warn, withPlace } from '../common/errors.ts';
import { quote, suggestion } from '../common/text.ts';
import type { Quirk } from '../plugin-api/quirk.ts';
import type { Profile } from '../profile/profile.ts';
import { QUIRK_NAMES } from '../profile/quirk-index.ts';
import { matchQuirk, requireQuirk } from '../profile/quirk-names.ts';
import type { StoreSettings } from '../profile/store-settings.ts';
import type { Settings } from './settings.ts';

/** Whoever picks a profile by its name may not know its quirks. */
export function warnOfOverwriting(
  { name, quirks }: Pick<Profile, 'name' | 'quirks'>,
  overwriting: readonly string[],
  stores: readonly StoreSettings[],
  warn: Warn,
): void {
  const quirk = quirks.find((each) => matchQuirk(each, overwriting));
  const root = stores.find(({ mode }) => mode === 'write')?.root;
  if (quirk === undefined || root === undefined) return;
  warn(
    `the profile ${quote(name)} has the quirk ${quirk}, which can overwrite files in ${quote(root)}; ` +
      'give --ephemeral to leave that folder alone',
  );
}

/** Call once the plug-ins are set up, with the quirks that they have added. */
export function checkPluginQuirks(settings: Settings, added: readonly Quirk[]): void {
  const { unresolvedQuirks, profile, profileQuirks, stores, warn } = settings;
  const names = added.map(({ name }) => name);
  for (const reference of unresolvedQuirks.values()) requireQuirk(reference, names);
  const overwriting = added.filter(({ overwritesFiles }) => overwritesFiles).map(({ name }) => name);
  warnOfOverwriting({ name: profile.name, quirks: profileQuirks }, overwriting, stores, warn);
}

/** For `check`, which runs no plug-in. */
export function warnOfUnresolvedQuirks({ unresolvedQuirks, warn }: Settings): void {
  for (const { name, subject, place } of [...unresolvedQuirks.values()].slice(0, MAX_WARNINGS)) {
    const advice = suggestion(name, QUIRK_NAMES);
    warn(
      withPlace(
        place,
        `${subject} ${quote(name)} is not built in, so the device starts only if a plug-in adds it${advice}`,
      ),
    );
  }
}
