/** No guard objects to a sound run, in any variable of the request. */
import { expect, test } from 'vitest';
import { describeWith, SAMPLE, shared } from '../support/needs.js';
import { summaryOf } from '../support/streams.js';

const warningsOf = async (input) => (await summaryOf(input, ['tier2'])).warnings;

test('the sample gives no warning', async () => {
  expect(await warningsOf(SAMPLE)).toEqual([]);
});

describeWith(['shared'], "WRF's own runs", () => {
  test.each(['europe', 'ridge', 'thaw', 'storm', 'ruc', 'clm'])('%s gives no warning', async (name) => {
    expect(await warningsOf(shared('data', name))).toEqual([]);
  });

  test('production is warned only of the graupel that its hourly stream does lack', async () => {
    expect(await warningsOf(shared('data/production'))).toEqual([
      expect.stringMatching(/^prsn_1hr: too low.*GRAUPELNC/),
    ]);
  });
});
