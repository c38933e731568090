/** The domains of CORDEX-CMIP6, with the figures of WCRP-CORDEX/domain-tables. */

export interface Domain {
  /** Such as EUR-12, or EUR-12i for the regular grid. */
  readonly id: string;
  readonly name: string;
  readonly columns: number;
  readonly rows: number;
  /** The centre of the south-west cell, and the spacing, in the grid's own degrees. */
  readonly west: number;
  readonly south: number;
  readonly step: number;
  /** Longitude and latitude of the rotated grid's north pole. A regular grid has none. */
  readonly pole?: readonly [longitude: number, latitude: number];
}

interface Region {
  readonly name: string;
  readonly pole: NonNullable<Domain['pole']>;
  readonly grids: Readonly<
    Record<string, readonly [columns: number, rows: number, west: number, south: number, step: number]>
  >;
}

const REGIONS: Readonly<Record<string, Region>> = {
  AFR: {
    name: 'Africa',
    pole: [180, 90],
    grids: {
      '12': [776, 804, -24.805, -45.925, 0.11],
      '25': [388, 402, -24.75, -45.87, 0.22],
      '50': [194, 201, -24.64, -45.76, 0.44],
      '50i': [173, 179, -25.25, -46.25, 0.5],
    },
  },
  ANT: {
    name: 'Antarctica',
    pole: [20, 5],
    grids: {
      '12': [660, 531, 144, -28, 0.1],
      '50i': [720, 70, -179.75, -89.75, 0.5],
    },
  },
  ARC: {
    name: 'Arctic',
    pole: [0, 6.55],
    grids: {
      '12': [577, 582, -29.9, -24.2, 0.1],
      '50i': [720, 83, -179.75, 48.75, 0.5],
    },
  },
  AUS: {
    name: 'Australasia',
    pole: [141.38, 60.31],
    grids: {
      '12': [800, 516, 141.995, -23.045, 0.11],
      '25': [400, 258, 142.05, -22.99, 0.22],
      '50': [200, 129, 142.16, -22.88, 0.44],
      '50i': [238, 133, 88.75, -53.25, 0.5],
    },
  },
  CAM: {
    name: 'Central America',
    pole: [113.98, 75.74],
    grids: {
      '12': [840, 452, -52.965, -28.765, 0.11],
      '25': [420, 226, -52.91, -28.71, 0.22],
      '50': [210, 113, -52.8, -28.6, 0.44],
      '50i': [207, 111, -124.75, -19.75, 0.5],
    },
  },
  CAS: {
    name: 'Central Asia',
    pole: [-103.39, 43.48],
    grids: {
      '12': [612, 400, -34.485, -20.845, 0.11],
      '25': [306, 200, -34.43, -20.79, 0.22],
      '50': [153, 100, -34.32, -20.68, 0.44],
      '50i': [260, 133, 10.75, 17.75, 0.5],
    },
  },
  EAS: {
    name: 'East Asia',
    pole: [-64.78, 77.61],
    grids: {
      '12': [812, 668, -41.085, -27.005, 0.11],
      '25': [396, 251, -43.23, -22.1, 0.22],
      '50': [203, 167, -40.92, -26.84, 0.44],
      '50i': [227, 157, 62.75, -18.75, 0.5],
    },
  },
  EUR: {
    name: 'Europe',
    pole: [-162, 39.25],
    grids: {
      '12': [424, 412, -28.375, -23.375, 0.11],
      '12i': [881, 408, -44.8125, 21.8125, 0.125],
      '25': [212, 206, -28.32, -23.32, 0.22],
      '50': [106, 103, -28.21, -23.21, 0.44],
      '50i': [221, 103, -44.75, 21.75, 0.5],
    },
  },
  MED: {
    name: 'Mediterranean',
    pole: [198, 39.25],
    grids: {
      '12': [392, 252, -23.385, -21.505, 0.11],
      '50': [98, 63, -23.22, -21.34, 0.44],
      '50i': [144, 65, -20.75, 25.25, 0.5],
    },
  },
  MNA: {
    name: 'Middle East and North Africa',
    pole: [180, 90],
    grids: {
      '12': [928, 472, -26.565, -6.765, 0.11],
      '25': [464, 236, -26.51, -6.71, 0.22],
      '25i': [410, 209, -26.625, -6.875, 0.25],
      '50': [232, 118, -26.4, -6.6, 0.44],
      '50i': [206, 106, -26.75, -7.25, 0.5],
    },
  },
  NAM: {
    name: 'North America',
    pole: [83, 42.5],
    grids: {
      '12': [620, 520, -34.045, -28.565, 0.11],
      '25': [310, 260, -33.99, -28.51, 0.22],
      '50': [155, 130, -33.88, -28.4, 0.44],
      '50i': [300, 129, -171.75, 12.25, 0.5],
    },
  },
  SAM: {
    name: 'South America',
    pole: [-56.06, 70.6],
    grids: {
      '12': [584, 668, 143.755, -38.445, 0.11],
      '25': [292, 334, 143.81, -38.39, 0.22],
      '50': [146, 167, 143.92, -38.28, 0.44],
      '50i': [181, 155, -106.25, -58.25, 0.5],
    },
  },
  SEA: {
    name: 'South East Asia',
    pole: [180, 90],
    grids: {
      '12': [528, 388, 89.205, -15.235, 0.11],
      '25': [264, 194, 89.26, -15.18, 0.22],
      '25i': [233, 172, 89.125, -15.375, 0.25],
    },
  },
  WAS: {
    name: 'South Asia',
    pole: [-123.34, 79.95],
    grids: {
      '12': [772, 520, -32.285, -21.725, 0.11],
      '25': [386, 260, -32.23, -21.67, 0.22],
      '50': [193, 130, -32.12, -21.56, 0.44],
      '50i': [195, 124, 19.25, -15.75, 0.5],
    },
  },
};

export const DOMAINS: readonly Domain[] = Object.entries(REGIONS).flatMap(([region, { name, pole, grids }]) =>
  Object.entries(grids).map(([resolution, [columns, rows, west, south, step]]) => ({
    id: `${region}-${resolution}`,
    name,
    columns,
    rows,
    west,
    south,
    step,
    pole: resolution.endsWith('i') ? undefined : pole,
  })),
);

/** Undefined for an id that the table lacks. The vocabulary has more ids than the table has grids. */
export function findDomain(id: string, table: readonly Domain[] = DOMAINS): Domain | undefined {
  return table.find((domain) => domain.id.toLowerCase() === id.toLowerCase());
}

/** Its id and its figures, which tell it from another grid of that id. */
export function describeDomain({ id, columns, rows, west, south, step, pole }: Domain): string {
  return `${id} (${columns} x ${rows} cells of ${step} degrees from ${west}, ${south}${pole ? `, pole at ${pole.join(', ')}` : ''})`;
}

/** `EUR` of `EUR-12i`. */
export const regionOf = (id: string): string => id.split('-')[0].toUpperCase();

/** The coarsest grid of a kind in the region of an id, which need not be in the table itself. */
export function regionGrid(id: string, kind: 'rotated' | 'regular'): Domain | undefined {
  return DOMAINS.findLast((own) => regionOf(own.id) === regionOf(id) && (own.pole ? 'rotated' : 'regular') === kind);
}

/** Evenly spaced degrees, each the float64 nearest to its decimal number. */
export function evenDegrees(first: number, step: number, count: number): Float64Array {
  return Float64Array.from({ length: count }, (_, n) => Number((first + n * step).toFixed(10)) + 0);
}

/** The centres of a domain's cells: `rlon` and `rlat`, or `lon` and `lat` on a regular grid. */
export function domainAxes({ west, south, step, columns, rows }: Domain): { x: Float64Array; y: Float64Array } {
  return { x: evenDegrees(west, step, columns), y: evenDegrees(south, step, rows) };
}
