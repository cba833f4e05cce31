import { message } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { redirect } from "../../platform/http/replies.js";
import { editorPath, member } from "../member-gate.js";
import { handToTeam, releaseWeblog, setTeamRole } from "./team-weblogs.js";

// The buttons of a weblog's Members page that concern teams.

const role = route(editorPath("members/teams"), member("admit"), {
  async submit({ parts, actor, weblog, body }) {
    await setTeamRole(parts, actor, weblog, body);
    return redirect(parts.urls.editor(weblog, "members"), message("common.saved"));
  },
});

const handing = route(editorPath("members/owner"), member("admit"), {
  async submit({ parts, actor, weblog, body }) {
    const { name } = await handToTeam(parts, actor, weblog, body);
    return redirect(parts.urls.path("/editor"), message("teams.handed", { weblog: weblog.name, name }));
  },
});

const release = route(editorPath("members/release"), member("lead"), {
  async submit({ parts, actor, weblog }) {
    await releaseWeblog(parts, actor, weblog);
    return redirect(parts.urls.path("/editor"), message("teams.released", { weblog: weblog.name }));
  },
});

export const teamWeblogRoutes = [role, handing, release];
