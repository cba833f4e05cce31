import type { AuditRecord } from "../../accounts/audit.js";
import { literalPattern, sql } from "../../platform/database/sql.js";
import { message } from "../../platform/errors.js";
import { route } from "../../platform/http/editor-routes.js";
import { globalAdmin } from "../../platform/http/gates.js";
import { paging } from "../../platform/http/paging.js";
import { redirect, view } from "../../platform/http/replies.js";
import type { Translate } from "../../platform/i18n/catalogue.js";
import { retryJobs, siteStatus } from "./status.js";

const status = route("/admin/status", globalAdmin, {
  tab: { area: "admin", order: 60, label: "admin.status" },
  show: async ({ parts }) => view("site/admin/status", await siteStatus(parts)),
});

const retry = route("/admin/status/queues/:name/retry", globalAdmin, {
  async submit({ parts, actor, param }) {
    const count = await retryJobs(parts, actor, param("name"));
    return redirect(parts.urls.path("/admin/status"), message("admin.status.retried", { count }));
  },
});

function describe(t: Translate, { action, details }: AuditRecord): string {
  try {
    return t(`audit.${action}`, details);
  } catch {
    // A record outlives the version that wrote it, and so may outlive its message.
    return `${action} ${JSON.stringify(details)}`;
  }
}

const auditLog = route("/admin/audit-log", globalAdmin, {
  tab: { area: "admin", order: 70, label: "admin.audit" },
  async show(visit) {
    const { parts, query, t } = visit;
    const pages = paging(visit, 50);
    const records = await sql<AuditRecord>(
      parts.db,
      `select * from audit_log
       where $1 = '%%' or actor_name ilike $1 or exists (select from jsonb_each_text(details) where value ilike $1)
       order by id desc offset $2 limit $3`,
      [`%${literalPattern(query.q?.trim() ?? "")}%`, pages.offset, pages.limit],
    );
    const rows = records.map((record) => ({ ...record, text: describe(t, record) }));
    return view("site/admin/audit-log", { ...pages.cut(rows), values: query });
  },
});

export const reportRoutes = [status, retry, auditLog];
