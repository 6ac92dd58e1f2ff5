// The rows that docs/ has for each option. It imports the source, so generate-docs.js bundles it first.
import { describeDefault } from '../src/config/option.ts';
import { OPTIONS } from '../src/config/option-table.ts';

const code = (text) => (text ? `\`${text}\`` : '');
const flagOf = ({ flag }) => code(flag?.split(' ')[0]);

export const optionRows = (comments) =>
  Object.entries(OPTIONS).map(([name, entry]) => {
    if (!comments.get(name)) throw new Error(`DeviceOptions.${name} needs a comment, for docs/library.md`);
    return [code(name), flagOf(entry), comments.get(name)];
  });

export const iniKeyRows = () =>
  Object.values(OPTIONS)
    .filter(({ ini }) => ini)
    .sort((left, right) => left.ini.section.localeCompare(right.ini.section, 'en'))
    .map((entry) => [
      code(`[${entry.ini.section}]`),
      code(entry.ini.key),
      flagOf(entry),
      entry.help,
      describeDefault(entry) ?? 'none',
    ]);
