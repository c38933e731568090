/** What a check finds. The same words about many files or variables make one finding. */

export const SEVERITIES = ['error', 'warning', 'note'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** Each kind with its title, in the order of the report. */
export const KINDS = {
  unreadable: 'Unreadable file',
  range: 'Values out of range',
  constant: 'Constant field',
  repeat: 'Repeated weather',
  missing: 'Missing values',
  jump: 'Jump',
  drift: 'Drift',
  worn: 'Worn total',
  relation: 'Broken relation',
  sun: "Against the sun's position",
  gap: 'Gap in time',
  overlap: 'Overlap in time',
  short: 'Cut short',
  time: 'Time axis',
  lacking: 'Not in the archive',
  grid: 'Grid',
  name: 'Name',
  attribute: 'Attribute',
  format: 'Format',
  raw: 'Raw WRF output',
  skipped: 'Not checked',
} as const;
export type Kind = keyof typeof KINDS;

export interface DatasetName {
  readonly variable: string;
  readonly frequency: string;
}

/** One fault, before it is known whose it is. */
export interface Fault {
  readonly severity: Severity;
  readonly kind: Kind;
  readonly message: string;
  /** When it first shows, in seconds since 1950. */
  readonly at?: number;
}

export interface FaultPlace {
  readonly simulation?: string;
  readonly datasets?: readonly DatasetName[];
  /** From the archive's folder. */
  readonly file?: string;
  readonly time?: string;
}

export interface Finding extends Omit<Fault, 'at'> {
  readonly simulation?: string;
  readonly time?: string;
  readonly datasets: DatasetName[];
  /** The first few of `fileCount`. */
  readonly files: string[];
  fileCount: number;
}

const MOST_FILES = 20;

export class Findings {
  private readonly byWords = new Map<string, Finding>();

  add({ severity, kind, message }: Fault, { simulation, datasets = [], file, time }: FaultPlace = {}): void {
    const key = JSON.stringify([simulation, severity, kind, message]);
    const fresh = { severity, kind, message, simulation, time, datasets: [], files: [], fileCount: 0 };
    const finding: Finding = this.byWords.get(key) ?? fresh;
    this.byWords.set(key, finding);
    for (const { variable, frequency } of datasets) {
      const isKnown = finding.datasets.some((own) => own.variable === variable && own.frequency === frequency);
      if (!isKnown) finding.datasets.push({ variable, frequency });
    }
    if (file !== undefined && finding.fileCount++ < MOST_FILES) finding.files.push(file);
  }

  /** The gravest first. */
  sorted(): Finding[] {
    const kinds = Object.keys(KINDS);
    const rank = ({ severity, kind }: Finding): number => SEVERITIES.indexOf(severity) * 100 + kinds.indexOf(kind);
    return [...this.byWords.values()].sort((a, b) => rank(a) - rank(b));
  }
}

export const error = (kind: Kind, message: string, at?: number): Fault => ({ severity: 'error', kind, message, at });
export const warning = (kind: Kind, message: string, at?: number): Fault => ({
  ...error(kind, message, at),
  severity: 'warning',
});
export const note = (kind: Kind, message: string, at?: number): Fault => ({
  ...error(kind, message, at),
  severity: 'note',
});
