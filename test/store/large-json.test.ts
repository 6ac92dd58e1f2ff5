import { expect, test } from 'vitest';
import { MAX_PIECE_SIZE, parseLargeJson } from '../../src/store/persistence/large-json.ts';

const LONG = 'x'.repeat(MAX_PIECE_SIZE);
const parse = (text: string) => parseLargeJson(Buffer.from(text), (_, value) => value);

test.each([
  ['punctuation in strings', `{"a\\\\":"\\",:]}","__proto__":[1,{"b":null},"${LONG}"],"ü:":"\\\\"}`],
  ['escapes in a long string', `["ü\\n\\"${LONG}"]`],
  ['white space', ` {\r\n"a" : [ "${LONG}" , 2 ] ,\t"b":[${' '.repeat(MAX_PIECE_SIZE)}] }\n`],
])('long JSON with %s is read as JSON.parse reads it', (_, text) => {
  expect(JSON.stringify(parse(text)) === JSON.stringify(JSON.parse(text))).toBe(true);
});

test.each(['{"a":"L"', '{"a":"L}', '["L",]', '{"a":"L":1}', '{1:"L"}', '{"L"}', '["L"}', '["L" "a"]', '["L"]]'])(
  'long text like %s is not JSON',
  (text) => expect(parse(text.replace('L', LONG))).toBeUndefined(),
);
