import { Router, type RequestHandler } from "express";
import { answerPost } from "../forms/answer-post.js";
import { notingShown } from "../forms/changed-fields.js";
import type { Parts } from "../parts.js";
import { MB } from "../validation.js";
import { beginVisit, sendReply } from "./editor-page.js";
import { PastTheEnd } from "./paging.js";
import { redirect } from "./replies.js";
import { bodyParsers, LARGEST_FORM } from "./request-fields.js";

const firstSegment = (path: string): string => path.split("/", 2)[1]?.toLowerCase() ?? "";

export function editorRouter(parts: Parts): RequestHandler {
  const router = Router();
  const routes = parts.features.flatMap((feature) => feature.routes ?? []);
  for (const route of routes) {
    const { path, gate, show } = route;
    if (show) {
      router.get(path, async (req, res) => {
        const visit = await gate.admit(beginVisit(parts, req, res));
        try {
          sendReply(visit, notingShown(visit, await show(visit), req.originalUrl));
        } catch (error) {
          if (!(error instanceof PastTheEnd)) throw error;
          sendReply(visit, redirect(error.url));
        }
      });
    }
    if (route.submit) {
      const parsers = bodyParsers(gate.needs === "anyone" ? MB : LARGEST_FORM);
      router.post(path, ...parsers, (req, res) => answerPost(route, beginVisit(parts, req, res)));
    }
  }
  // Every path here begins with a fixed word, so readers' requests need not be tried against each route.
  const beginnings = new Set(routes.flatMap(({ path }) => path).map(firstSegment));
  return (req, res, next) => (beginnings.has(firstSegment(req.path)) ? router(req, res, next) : next());
}
