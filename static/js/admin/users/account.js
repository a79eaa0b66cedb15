// A user's own password, sessions and tokens.

import { Problem, act } from "../../core/api.js";
import { config } from "../../core/config.js";
import { field } from "../../core/dialog.js";
import { h } from "../../core/dom.js";
import { t } from "../../core/i18n.js";
import { toast } from "../../core/toast.js";
import { change, onPress } from "./listing.js";
import { endSessions, listSessions } from "./sessions.js";
import { listTokens, makeToken } from "./tokens.js";

function changePassword() {
  const least = config.shortestPassword;
  const secret = (name, autocomplete, minlength) =>
    h("input", { name, type: "password", autocomplete, minlength, required: true });
  return change({
    title: t("Change the password"),
    content: [
      field(t("Present password"), secret("old_password", "current-password")),
      field(t("New password, {least} characters or more", { least }), secret("new_password", "new-password", least)),
      field(t("The same again"), secret("repeated", "new-password")),
      h("p.muted", {}, t("Your other sessions will end. API tokens stay.")),
    ],
    confirm: t("Change the password"),
    async send({ repeated, ...passwords }) {
      if (repeated !== passwords.new_password) throw new Problem({ detail: t("The two passwords differ.") });
      await act("POST", "/account/password", passwords);
      toast(t("The password has been changed."), "good");
    },
  });
}

listSessions(config.user);
listTokens(config.user);
onPress("change-password", changePassword);
onPress("end-others", () => endSessions(config.user));
onPress("make-token", makeToken);
