import { InputError } from '../../common/errors.ts';
import { parseFlag } from '../../common/parse.ts';
import { quote } from '../../common/text.ts';
import { argument, type Command, command } from '../../control/command.ts';
import { propertyEntry, readValue } from '../../control/property-text.ts';
import { findServiceProperty, isAbstract, type ServiceProperty } from '../../profile/services.ts';
import type { Service } from './service.ts';
import type { Services } from './service-set.ts';

export interface ServiceEntry {
  readonly serviceId: number;
  readonly name: string;
  /** 0 if it holds no objects. */
  readonly storageId: number;
  readonly abstract: boolean;
  /** The names of the abstract services that it inherits from. */
  readonly uses: readonly string[];
  readonly present: boolean;
  /** Whether a session is between BeginSync and EndSync. */
  readonly syncing: boolean;
}

const entryOf = ({ profile, lineage, isPresent, owner }: Service): ServiceEntry => ({
  serviceId: profile.id,
  name: profile.name,
  storageId: profile.storageId,
  abstract: isAbstract(profile),
  uses: lineage.slice(1).map(({ name }) => name),
  present: isPresent,
  syncing: owner !== undefined,
});

export const serviceCommands = (all: () => readonly Service[], requireServices: () => Services): Command[] => [
  command({
    name: 'services',
    summary: "List the device's services",
    run: () => all().map(entryOf),
  }),
  command({
    name: 'service',
    summary: "List a service's properties, or give or set one, read-only ones too. present=0 takes the service away",
    arguments: {
      name: argument.required(),
      property: argument.optional(),
      value: argument.optional(),
      present: argument.named(parseFlag),
      force: argument.flag(),
    },
    run({ name, property, value, present, force }) {
      const services = requireServices();
      const service = services.named(name);
      const chosen =
        property === undefined ? undefined : findServiceProperty(service.profile.name, service.properties, property);
      const described = (each: ServiceProperty): Parameters<typeof readValue>[1] => ({
        ...each,
        defaultValue: each.value,
      });
      if (chosen && value !== undefined) {
        if (isAbstract(service.profile))
          throw new InputError(`${quote(name)} is abstract; set this on a service that uses it`);
        service.set(chosen, readValue(chosen.name, described(chosen), value, force), undefined);
      }
      if (present !== undefined) services.setPresent(service, present);
      return (chosen ? [chosen] : service.properties).map((each) =>
        propertyEntry(each.name, described(each), service.value(each)),
      );
    },
  }),
];
