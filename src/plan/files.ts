/** The files of a setup: read from the run's folder, and as the advice would have them. */
import { basename, dirname, resolve } from 'node:path';
import { CordexError } from '../errors.js';
import { groupBy } from '../group.js';
import { readUserFile } from '../node/files.js';
import { statsOf } from '../node/folders.js';
import { decodeUserText } from '../settings/text.js';
import type { Setup } from './domain.js';
import { linesOf, parseIofields, withLines } from './iofields.js';
import { Namelist } from './namelist.js';
import { domainCount } from './options.js';
import type { Revision } from './revision.js';
import type { Warning } from './warnings.js';

const NO_FILE = 'NONE_SPECIFIED';

export interface SetupFiles extends Setup {
  /** Each domain's iofields file, under the name that the namelist gives it. */
  readonly iofields: readonly { readonly name?: string; readonly text: string }[];
  readonly warnings: readonly Warning[];
}

function readText(path: string): string {
  if (statsOf(path)?.isFile() === false) throw new CordexError('input', `${path}: not a regular file`);
  return decodeUserText(readUserFile(path), path);
}

/** `given` is a namelist or its folder. `iofieldsPath` stands for whichever iofields files it names. */
export function readSetup(given: string, iofieldsPath?: string): SetupFiles {
  const path = statsOf(given)?.isDirectory() ? `${given.replace(/[\\/]+$/, '')}/namelist.input` : given;
  const namelist = new Namelist(decodeUserText(readUserFile(path), path), path);
  if (!namelist.hasGroup('time_control') || !namelist.hasGroup('domains')) {
    throw new CordexError('input', `${path}: not WRF's namelist.input, which has &time_control and &domains`);
  }
  const warnings = namelist.repeated.map(({ name, line }): Warning => ({
    kind: 'namelist',
    text: `${path}, line ${line}: WRF reads only the first &${name}, and not this one.`,
  }));
  const names = Array.from({ length: domainCount(namelist) }, (_, n) =>
    namelist.string('iofields_filename', n + 1),
  ).map((name) => (name === NO_FILE || name === '' ? undefined : name));
  if (iofieldsPath !== undefined && !names.some(Boolean)) {
    throw new CordexError('usage', `${path} has no iofields_filename, so WRF would not read ${iofieldsPath}.`);
  }
  const files = [...new Set(names)].map((name) => {
    if (name === undefined) return { name, text: '', edits: [] };
    const own = iofieldsPath ?? resolve(dirname(path), name);
    const isThere = iofieldsPath !== undefined || statsOf(own) !== undefined;
    const text = isThere ? readText(own) : '';
    const { edits, problems } = parseIofields(text, iofieldsPath ?? name);
    if (!isThere)
      problems.push(`${name} is not beside the namelist, so the plan is made without it. --iofields gives it.`);
    warnings.push(...problems.map((problem): Warning => ({ kind: 'iofields', text: problem })));
    return { name, text, edits };
  });
  const iofields = names.flatMap((name) => files.filter((file) => file.name === name));
  return { namelist, edits: iofields.map(({ edits }) => edits), iofields, warnings };
}

export interface AdvisedFile {
  readonly file: string;
  readonly domains: readonly number[];
  /** For a new file: the one whose lines it starts with. */
  readonly copyOf?: string;
  /** The lines that add what is needed, and those that drop what is not. */
  readonly add: readonly string[];
  readonly drop: readonly string[];
}

function newLines({ newEdits }: Revision, domain: number, adds: boolean): string[] {
  const own = newEdits[domain - 1].filter((edit) => edit.adds === adds);
  return [...groupBy(own, ({ stream }) => stream)].flatMap(([stream, edits]) =>
    linesOf({ adds, stream, fields: edits.flatMap(({ fields }) => fields) }),
  );
}

/** Domains go on sharing a file while they need the same lines. Otherwise each that needs any gets its own. */
export function advisedFiles({ iofields }: SetupFiles, start: Revision): { revision: Revision; files: AdvisedFile[] } {
  const each = start.domains.map((id) => ({
    id,
    old: iofields[id - 1].name,
    add: newLines(start, id, true),
    drop: newLines(start, id, false),
  }));
  const unused = (stem: string): string =>
    iofields.some(({ name }) => basename(name ?? '') === `${stem}.txt`) ? unused(`${stem}_new`) : `${stem}.txt`;
  const files = [...groupBy(each, ({ old }) => old)].flatMap(([old, own]): AdvisedFile[] => {
    const [{ add, drop }] = own;
    const agree = own.every((other) => [...other.add, ...other.drop].join() === [...add, ...drop].join());
    if (agree) return [{ file: old ?? unused('iofields_cordex'), domains: own.map(({ id }) => id), add, drop }];
    return own.map(({ id, old: copyOf, ...lines }) => ({
      file: unused(`iofields_d0${id}`),
      domains: [id],
      copyOf,
      ...lines,
    }));
  });
  const changed = files.filter(({ add, drop }) => add.length + drop.length > 0);
  let revision = start;
  for (const { file, domains } of changed) {
    for (const id of domains.filter((own) => iofields[own - 1].name !== file)) {
      revision = revision.setColumn('iofields_filename', id, `"${file}"`, `"${NO_FILE}"`, 'the lines below');
    }
  }
  return { revision, files: changed };
}

/** The whole of each file after the advice, by name, for one folder. */
export function revisedTexts(setup: SetupFiles, start: Revision, files: readonly AdvisedFile[]): Map<string, string> {
  const texts = new Map<string, string>();
  let revision = start;
  for (const id of start.domains) {
    const old = setup.iofields[id - 1];
    const advised = files.find(({ domains }) => domains.includes(id));
    const name = advised?.file ?? old.name;
    if (name === undefined) continue;
    const text = withLines(old.text, [...(advised?.add ?? []), ...(advised?.drop ?? [])]);
    const plain = /^(\.\/)?(\w[\w.-]*)$/.exec(name)?.[2];
    const own = plain ?? `iofields_of_d0${id}.txt`;
    if (!plain) revision = revision.setColumn('iofields_filename', id, `"${own}"`, `"${NO_FILE}"`);
    texts.set(own, text);
  }
  return new Map([['namelist.input', revision.namelist.text], ...texts]);
}
