// Numbers, times and keys, as people read them.

const whole = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumFractionDigits: 1 });

export const count = (number) => (number < 1e6 ? whole : compact).format(number);
export const rate = (number) => (number < 10 ? compact.format(number) : count(number));
export const millis = (time) => (time < 1000 ? `${time} ms` : `${rate(time / 1000)} s`);

export const secondsBetween = (from, to) => (Date.parse(to) - Date.parse(from)) / 1000;

export function duration(seconds) {
  const units = [
    ["days", 86400],
    ["hours", 3600],
    ["min", 60],
  ];
  const [unit, size] = units.find(([, size]) => seconds >= 2 * size) ?? ["s", 1];
  return `${Math.max(0, Math.round(seconds / size))} ${unit}`;
}

const isKey = (text) => /^([0-9a-f]{64}|npub1\w+)$/i.test(text);
export const abbreviate = (text) => (isKey(text) ? `${text.slice(0, 8)}…${text.slice(-4)}` : text);
