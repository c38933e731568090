/** Made-up runs on a grid of any size. */

/** `fields` give a value from the hour, the column and the row. An attribute that is undefined is left out. */
export function gridFile(name, times, [columns, rows], fields, attributes = {}) {
  const all = { XLAT: (_, __, row) => row, XLONG: (_, column) => 10 + column, ...fields };
  const valuesOf = (value) =>
    Float32Array.from({ length: times.length * rows * columns }, (_, n) =>
      value(times[Math.floor(n / (rows * columns))].hour, n % columns, Math.floor(n / columns) % rows),
    );
  const usual = { MAP_PROJ: 6, POLE_LAT: 90, DX: 111_177, DY: 111_177, SIMULATION_START_DATE: '1900-01-01_00:00:00' };
  return {
    name: `${name}_${times[0].text}`,
    times: times.map(({ text }) => text),
    attributes: Object.fromEntries(
      Object.entries({ ...usual, ...attributes }).filter(([, value]) => value !== undefined),
    ),
    variables: Object.fromEntries(
      Object.entries(all).map(([field, value]) => [
        field,
        { shape: [times.length, rows, columns], values: valuesOf(value) },
      ]),
    ),
  };
}
