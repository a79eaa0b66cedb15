// A server's part among several.

import { t } from "./i18n.js";

const WORDS = {
  single: t("single server"),
  active: t("active server"),
  standby: t("standby server"),
  lapsed: t("lease run out"),
  sole: t("sole server"),
  view: t("web node"),
};

export const partWords = (part) => WORDS[part] ?? t("does not answer");

/** Whether a server of a pair sends commands. */
export const commands = ({ part }) => part === "active" || part === "sole";
