/** What the charts share. The colours stay apart for a colour-blind eye (Okabe and Ito). */
export const CHART = {
  frame: { marginRight: 16, marginBottom: 34, style: { fontFamily: 'inherit', fontSize: '11px', color: '#566273' } },
  series: '#0072b2',
  temperature: '#d55e00',
  dewPoint: '#0072b2',
  parcel: '#1b2430',
  buoyant: '#e69f00',
  guide: '#dde2e9',
} as const;
