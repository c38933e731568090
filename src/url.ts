/** Addresses of remote files, and the secrets that they may carry. */

export const isUrl = (location: string): boolean => /^https?:\/\//i.test(location);

/**
 * A location, or one word of a command, as it may be shown or stored. A URL in it loses its user and password, and its
 * whole query, as a signature or a token may have any name. A path stays as it is.
 */
export function withoutSecrets(word: string): string {
  const [, start, rest] = /^(.*?[a-z][a-z\d+.-]+:\/\/)(.*)$/is.exec(word) ?? [];
  if (rest === undefined || /file:\/\/$/i.test(start)) return word;
  // A password that was not escaped may hold any sign. Only a host that is sound without it shows that there is none.
  const hasHost = /^(\[[\da-f:.]+\]|[^/?#@:]+)(:\d+)?([/?#]|$)/i.test(rest);
  const [, user = ''] = hasHost ? [] : (/^([^/?#]*@)/.exec(rest) ?? /^(.*@)/s.exec(rest) ?? []);
  return start + rest.slice(user.length).replace(/[?#].*/s, '');
}

/** A sentence without the secrets of any URL in it. */
export const redacted = (text: string): string =>
  text.replace(/\b[a-z][a-z\d+.-]{1,20}:\/\/\S*[^\s:,."')]/gi, withoutSecrets);
