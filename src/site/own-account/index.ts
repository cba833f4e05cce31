import { pipeline } from "node:stream/promises";
import { endSession } from "../../accounts/login-session.js";
import { proofWanted } from "../../accounts/sign-on/fresh-proof.js";
import { errorCode, message } from "../../platform/errors.js";
import type { Feature } from "../../platform/feature.js";
import { route } from "../../platform/http/editor-routes.js";
import { loggedIn } from "../../platform/http/gates.js";
import { redirect, sent, view } from "../../platform/http/replies.js";
import { editorHeaders } from "../../platform/http/security-headers.js";
import {
  deleteOwnAccount,
  mayDeleteAccount,
  mayDeleteOwnAccount,
  weblogsOfNobodyElse,
} from "./delete-account.js";
import { ownData } from "./own-data.js";

const download = route("/editor/profile/data", loggedIn, {
  async show({ parts, actor, res }) {
    res.set(editorHeaders).attachment(`${actor.username}.json`);
    await pipeline(ownData(parts, actor), res).catch((err: unknown) => {
      // The connection is cut, so the browser shows the download as failed.
      if (errorCode(err) !== "ERR_STREAM_PREMATURE_CLOSE")
        parts.log.error({ err }, "A user's download failed");
    });
    return sent;
  },
});

const remove = route("/editor/profile/delete", loggedIn, {
  show: async ({ parts, actor }) =>
    view("accounts/delete", {
      proof: await proofWanted(parts, actor),
      isAllowed: await mayDeleteOwnAccount(parts, actor),
      ownWeblogs: await weblogsOfNobodyElse(parts, actor),
    }),
  async submit({ parts, actor, req, body }) {
    await deleteOwnAccount(parts, actor, body);
    await endSession(req);
    return redirect(parts.urls.path("/login"), message("ownAccount.deleted"));
  },
});

export const ownAccount: Feature = { routes: [download, remove], settings: [mayDeleteAccount] };
