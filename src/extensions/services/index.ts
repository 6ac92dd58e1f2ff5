/** microsoft.com/DeviceServices: 1.0. All but this file and the commands is loaded only for a profile that has services. */
import { InputError } from '../../common/errors.ts';
import { quote } from '../../common/text.ts';
import { Operation } from '../../protocol/codes.ts';
import type { Responder } from '../../responder/responder.ts';
import type { BuiltInExtension } from '../built-in-extension.ts';
import { serviceCommands } from './commands.ts';
import type { Services } from './service-set.ts';

const running = new WeakMap<Responder, Services>();

export function requireServices(responder: Responder): Services {
  const found = running.get(responder);
  if (found) return found;
  throw new InputError(`the profile ${quote(responder.profile.name)} has no services; windows7-phone has`);
}

export const services: BuiltInExtension = {
  implements: (code, profile) =>
    profile.services !== undefined && code >= Operation.GetServiceIDs && code <= Operation.GetFormatCapabilities,
  async start({ responder, commands }, options) {
    const all = (): Services['all'] => running.get(responder)?.all ?? [];
    for (const command of serviceCommands(all, () => requireServices(responder))) commands.add(command);
    if (!responder.profile.services) return;
    const module = await import('./service-set.ts');
    const started = new module.Services(responder, responder.profile.services, options);
    running.set(responder, started);
    responder.extensions.addBuiltIn(started.extension());
    await started.populate();
  },
};
