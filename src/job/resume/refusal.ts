/** Why a run cannot go on from its saved state, and the way out. */
import { CordexError } from '../../errors.js';
import { type Calendar, formatTime } from '../../time/calendar.js';

export class Refusal extends CordexError {}

export function refusal(cause: string, advice: string = 'To start again, give --overwrite without --resume.'): Refusal {
  return new Refusal('output', `Cannot resume: ${cause}. ${advice}`);
}

export function redoAdvice(time: number, calendar: Calendar): string {
  return `To compute the output again from there on, give --resume --redo ${formatTime(time, calendar)}.`;
}
