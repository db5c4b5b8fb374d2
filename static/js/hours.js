// Writes minutes as scheduling/wording/lengths.py does, for figures that change while the page is open.
export function hoursText(minutes, hourly) {
  const hours = Math.floor(minutes / 60);
  return hourly && minutes % 60 === 0 ? `${hours}` : `${hours}:${String(minutes % 60).padStart(2, "0")}`;
}
