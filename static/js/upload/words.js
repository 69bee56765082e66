// What the uploader says, in the page's language.

import { sentencesIn } from "../sentences.js";
import { RequestFailed } from "./requests.js";

const language = document.documentElement.lang || undefined;
const byteUnits = ["kilobyte", "megabyte", "gigabyte", "terabyte"].map(
  (unit) =>
    new Intl.NumberFormat(language, {
      style: "unit",
      unit,
      maximumSignificantDigits: 3,
      maximumFractionDigits: 1,
      roundingPriority: "lessPrecision",
    }),
);
const [seconds, minutes, hours] = ["second", "minute", "hour"].map(
  (unit) => new Intl.NumberFormat(language, { style: "unit", unit, maximumFractionDigits: 1 }),
);

export const text = sentencesIn("uploader-words");

export function size(bytes) {
  let power = 1;
  while (power < byteUnits.length && bytes >= 999.5 * 1000 ** power) power++;
  return byteUnits[power - 1].format(bytes && Math.max(0.1, bytes / 1000 ** power));
}

export function duration(totalSeconds) {
  if (totalSeconds < 60) return seconds.format(Math.ceil(totalSeconds));
  if (totalSeconds < 90 * 60) return minutes.format(Math.round(totalSeconds / 60));
  return hours.format(totalSeconds / 3600);
}

export function explain(error, path = "") {
  if (error instanceof DOMException) return text("unreadable", { path });
  if (!(error instanceof RequestFailed)) {
    reportError(error);
    return text("our-fault");
  }
  if (error.status === 401 || error.code === "permission_denied") return text("signed-out");
  if (error.isGone) return text("gone");
  if (error.status === 0) return text("unreachable");
  return error.message || text("refused", { status: error.status });
}
