import type { FormatProfile } from '../../profile/profile.ts';
import { Format, formatCodes, isFormatCode, Response } from '../../protocol/codes.ts';
import type { InterdependentPropDesc, ObjectPropDesc } from '../../protocol/datasets.ts';
import { MtpError } from '../../protocol/errors.ts';
import { NO_FORM } from '../../protocol/forms.ts';
import type { KeyedPropDesc } from '../../protocol/service-datasets.ts';

export type PropertyDescriptions = ReadonlyMap<number, KeyedPropDesc>;

/** A property's description without the fields that only the device services extension can carry. */
export const classicDescription = ({
  code,
  type,
  writable,
  defaultValue,
  group,
  form,
}: ObjectPropDesc): ObjectPropDesc => ({
  code,
  type,
  writable,
  defaultValue,
  group,
  form: form.kind === 'objectId' ? NO_FORM : form,
});

/** For an optional format parameter, where 0 means any. */
export function requireFormatCode(format: number): void {
  if (format !== 0 && !isFormatCode(format)) throw new MtpError(Response.InvalidCodeFormat);
}

/**
 * The object properties of each format. Initiators upload formats that were never advertised, and libmtp asks for
 * their properties first, so such a format is described as Undefined is.
 */
export class Formats {
  #profiles: readonly FormatProfile[];
  readonly #properties = new Map<number, PropertyDescriptions>();
  readonly #added = new Map<KeyedPropDesc, readonly number[] | undefined>();

  constructor(profiles: readonly FormatProfile[]) {
    this.#profiles = profiles;
  }

  /**
   * Adds a service's format. If the device has a format with the same code, the ordinary operations use the device's.
   */
  add(profile: FormatProfile): void {
    if (!this.has(profile.code)) this.#profiles = [...this.#profiles, profile];
  }

  /** Adds a property to the given formats, or to all. Returns a function that removes it. */
  addProperty(description: KeyedPropDesc, formats: readonly number[] | undefined): () => void {
    const describeAgain = (): void => {
      for (const format of this.#properties.keys()) this.#properties.set(format, this.#describe(format));
    };
    this.#added.set(description, formats);
    describeAgain();
    return () => void (this.#added.delete(description) && describeAgain());
  }

  has(format: number): boolean {
    return this.#profile(format) !== undefined;
  }

  /** The properties of an object's format. From then on, an initiator may ask about that format. */
  propertiesOf(format: number): PropertyDescriptions {
    let properties = this.#properties.get(format);
    if (!properties) {
      properties = this.#describe(format);
      this.#properties.set(format, properties);
    }
    return properties;
  }

  /** An initiator that has been shown an object goes on to ask about its format. */
  admit(format: number): void {
    this.propertiesOf(format);
  }

  /** For a format that an initiator asks about. */
  require(format: number): PropertyDescriptions {
    const isKnown = this.#properties.has(format) || formatCodes.has(format) || this.#profile(format);
    if (!isKnown) throw new MtpError(Response.InvalidObjectFormatCode);
    return this.propertiesOf(format);
  }

  /** The codes as the profile lists them. Real devices sometimes list a code twice. */
  propertyCodes(format: number): number[] {
    const described = this.require(format);
    const listed = this.#profile(format)?.properties.map(({ code }) => code) ?? [];
    return [...listed, ...[...described.keys()].filter((code) => !listed.includes(code))];
  }

  interdependencies(format: number): InterdependentPropDesc {
    return this.#profile(format)?.interdependencies ?? [];
  }

  /** As the first format that has it describes it. */
  findProperty(code: number): ObjectPropDesc | undefined {
    const hasCode = (description: ObjectPropDesc): boolean => description.code === code;
    const format = this.#profiles.find(({ properties }) => properties.some(hasCode));
    return [...this.#added.keys()].find(hasCode) ?? format?.properties.find(hasCode);
  }

  /** Whether any format has a property that passes the test. */
  someProperty(test: (description: ObjectPropDesc) => boolean): boolean {
    return this.#profiles.some(({ properties }) => properties.some(test)) || [...this.#added.keys()].some(test);
  }

  #describe(format: number): PropertyDescriptions {
    const { properties = [] } = this.#profile(format) ?? this.#profile(Format.Undefined) ?? {};
    const added = [...this.#added].filter(([, formats]) => formats?.includes(format) ?? true).map(([each]) => each);
    return new Map([...properties, ...added].map((description) => [description.code, description]));
  }

  #profile(format: number): FormatProfile | undefined {
    return this.#profiles.find(({ code }) => code === format);
  }
}
