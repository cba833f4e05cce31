import express, { Router } from "express";
import { notFound } from "../errors.js";
import type { Parts } from "../parts.js";
import { hasSessionCookie } from "./door.js";
import { editorRouter } from "./editor-router.js";
import type { App } from "./listen.js";
import { messageClassesOf } from "./message-classes.js";
import { cachedPageInstead, problemPage } from "./problem-page.js";
import { publicRouter } from "./public-router.js";
import { sessions } from "./sessions.js";
import { RenderQueue } from "./render-queue.js";

export function createApp(parts: Parts): App {
  const { basePath, trustProxy } = parts.config;
  const readers = publicRouter(parts);
  const identify = Router().use(
    sessions(parts),
    parts.features.flatMap((feature) => feature.middleware?.(parts) ?? []),
  );

  const site = Router();
  // An anonymous GET can neither have nor begin a session.
  site.use((req, res, next) =>
    req.method === "POST" || hasSessionCookie(req) ? identify(req, res, next) : next(),
  );
  site.use(editorRouter(parts), readers.router);

  const app = express().disable("x-powered-by").set("etag", false).set("query parser", false);
  app.set("trust proxy", trustProxy);
  app.use(basePath || "/", site);
  app.get("/", (_req, res) => res.redirect(parts.urls.path("/")));
  app.use((_req, _res, next) => next(notFound()));
  app.use(cachedPageInstead(readers.answerFromCache), problemPage(parts));

  const renderQueue = new RenderQueue();
  return {
    messageClasses: messageClassesOf(app),
    answer(req, res) {
      if (readers.answerFromCache(req, res)) return;
      if (req.method === "POST" || hasSessionCookie(req)) app(req, res);
      else renderQueue.add(res, () => app(req, res));
    },
  };
}
