import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CALENDARS, DAY, formatTime, parseTime } from '../../src/time/calendar.js';
import { periodAt } from '../../src/time/periods.js';
import { describeWith } from '../support/needs.js';
import { python } from '../support/programs.js';

const times = fc.integer({ min: -300 * 365 * DAY, max: 400 * 365 * DAY });

describeWith(['python:cftime'], 'dates', () => {
  test.each(CALENDARS)('are those of cftime in the %s calendar', (calendar) => {
    const seconds = fc.sample(times, { seed: 1, numRuns: 500 });
    const script = `
import cftime, json, sys
print(json.dumps([d.isoformat() for d in cftime.num2date(json.loads(sys.argv[1]), 'seconds since 1950-01-01', sys.argv[2])]))`;
    expect(seconds.map((time) => formatTime(time, calendar))).toEqual(
      python(script, JSON.stringify(seconds), calendar),
    );
  });
});

test('text and periods are consistent in every calendar', () => {
  const property = fc.property(
    times,
    fc.constantFrom(...CALENDARS),
    fc.constantFrom('3hr', 'day', 'mon', 'sem'),
    (time, calendar, kind) => {
      expect(parseTime(formatTime(time, calendar), calendar)).toBe(time + 0);
      const { start, end } = periodAt(time, kind, calendar);
      expect(start <= time && time < end).toBe(true);
      expect(periodAt(end, kind, calendar).start).toBe(end);
      if (kind === 'sem') expect(formatTime(start, calendar)).toMatch(/-(12|03|06|09)-01T00:00:00/);
    },
  );
  fc.assert(property, { seed: 2, numRuns: 500 });
});
