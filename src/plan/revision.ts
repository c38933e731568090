/** A setup, and the changes that have been made to it. */
import { DAY, formatDuration } from '../time/calendar.js';
import { domainOf, formOf, intervalOf, outnameOf, type Setup, STREAM_IDS, streamKey } from './domain.js';
import type { Edit } from './iofields.js';
import type { Namelist, NamelistLine } from './namelist.js';
import { domainCount } from './options.js';

export interface AdvisedLine extends NamelistLine {
  readonly why?: string;
}

/** Streams to which WRF writes nothing of its own accord. */
const PLAIN_STREAMS = [7, 8, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 4, 9];
/** The `io_form`s that give one NetCDF file for each time. */
export const NETCDF_FORMS: readonly number[] = [2, 11, 13];

export class Revision implements Setup {
  constructor(
    readonly namelist: Namelist,
    readonly edits: Setup['edits'],
    readonly lines: readonly AdvisedLine[] = [],
    /** Of the edits, those that are new. */
    readonly newEdits: Setup['edits'] = edits.map(() => []),
  ) {}

  get domains(): number[] {
    return Array.from({ length: domainCount(this.namelist) }, (_, n) => n + 1);
  }

  set(line: AdvisedLine): Revision {
    const index = this.lines.findIndex(({ key }) => key === line.key);
    const lines =
      index < 0 ? [...this.lines, line] : this.lines.with(index, { ...this.lines[index], value: line.value });
    return new Revision(this.namelist.with(line), this.edits, lines, this.newEdits);
  }

  edit(domain: number, edit: Edit): Revision {
    const extend = (edits: Setup['edits']): Setup['edits'] => edits.with(domain - 1, [...edits[domain - 1], edit]);
    if (edit.fields.length === 0) return this;
    return new Revision(this.namelist, extend(this.edits), this.lines, extend(this.newEdits));
  }

  /** Sets one domain's column of a key of `&time_control`. The others keep their values, or get `otherwise`. */
  setColumn(key: string, domain: number, value: string, otherwise: string, why?: string): Revision {
    const columns = this.domains.map((id) => (id === domain ? value : (this.namelist.word(key, id) ?? otherwise)));
    return this.set({ group: 'time_control', key, value: columns.join(', '), why });
  }

  /** Sets a stream's interval in minutes, and clears the keys that WRF would add to that or prefer. */
  setInterval(stream: number, domain: number, step: number, why?: string): Revision {
    const key = `${streamKey(stream)}_interval`;
    const others = ['_d', '_h', '_m', '_s']
      .map((unit) => key + unit)
      .filter((own) => this.namelist.number(own, domain));
    return others.reduce(
      (revision, other) => revision.setColumn(other, domain, '0', '0'),
      this.setColumn(key, domain, String(step / 60), '0', why),
    );
  }

  /** Has a domain write a stream at an interval. A stream that had no name gets `name`, and files of `frames` frames. */
  open(stream: number, domain: number, step: number, name: string, frames: number, why: string): Revision {
    const { namelist } = this;
    const key = streamKey(stream);
    const isNew = stream > 0 && namelist.word(`${key}_outname`) === undefined && formOf(namelist, stream) === 0;
    const line = (own: string, value: string): AdvisedLine => ({ group: 'time_control', key: own, value });
    let revision: Revision =
      intervalOf(namelist, stream, domain) === step ? this : this.setInterval(stream, domain, step, why);
    if (isNew) revision = revision.set(line(`${key}_outname`, `"${name}_d<domain>_<date>"`));
    if (stream > 0 && namelist.word(`frames_per_${key}`, domain) === undefined) {
      revision = revision.setColumn(`frames_per_${key}`, domain, String(frames), String(frames));
    }
    if (formOf(namelist, stream) > 0) return revision;
    const form = NETCDF_FORMS.find((own) => own === formOf(namelist, 0)) ?? 2;
    return revision.set({ ...line(`io_form_${key}`, String(form)), why: revision === this ? why : undefined });
  }

  /** The stream in which a domain writes at exactly this interval, which is opened if there is none. */
  withStreamAt(step: number, domain: number): { revision: Revision; stream: number } {
    const { namelist } = this;
    const { streams, held } = domainOf(this, domain);
    const plain = PLAIN_STREAMS.filter((id) => ![...held.values()].some((field) => field.streams.includes(id)));
    const present = streams.find((own) => own.step === step && plain.includes(own.id));
    if (present) return { revision: this, stream: present.id };

    const isIdle = (id: number, own: number): boolean =>
      intervalOf(namelist, id, own) === 0 && !this.edits[own - 1].some((edit) => edit.stream === id);
    const isLent = (id: number): boolean =>
      isIdle(id, domain) && this.domains.some((other) => intervalOf(namelist, id, other) === step);
    const isFree = (id: number): boolean =>
      formOf(namelist, id) === 0 &&
      namelist.word(`${streamKey(id)}_outname`) === undefined &&
      this.domains.every((own) => isIdle(id, own));
    const stream = plain.find(isLent) ?? plain.find(isFree) ?? namelist.fail('auxhist', 'streams are all in use');
    const name = `wrf${formatDuration(step).replace(' h', 'hr').replace(' ', '')}`;
    const isTaken = STREAM_IDS.some((id) => outnameOf(namelist, id).startsWith(`${name}_`));
    const why = `a stream of the fields that are needed every ${formatDuration(step)}`;
    const frames = Math.ceil(DAY / step);
    return { revision: this.open(stream, domain, step, isTaken ? `${name}-aux${stream}` : name, frames, why), stream };
  }
}
