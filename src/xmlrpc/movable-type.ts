import { listTrackbacks } from "../comments/mentions/mention.js";
import { listCategories } from "../entries/categories/category.js";
import { mayTellOf } from "../entries/entry.js";
import { invalidField } from "../platform/errors.js";
import { idFrom } from "../platform/validation.js";
import { findPost, noSuchPost, openPost, openWeblog, recentPosts } from "./access.js";
import { count, list, login, method, struct, text, truth } from "./method.js";
import { categoryLabel, shownDate } from "./post-struct.js";
import { savePost } from "./save-post.js";

const chosenCategories = list(struct({ categoryId: text, isPrimary: truth }));

export const movableTypeMethods = {
  "mt.getCategoryList": method({ blogid: text, ...login }, async (call) => {
    const categories = await listCategories(call.parts, (await openWeblog(call)).weblog);
    return categories.map((each) => ({ categoryId: String(each.id), categoryName: categoryLabel(each) }));
  }),

  "mt.getPostCategories": method({ postid: text, ...login }, async (call) => {
    const { weblog, entry } = await openPost(call);
    return (await listCategories(call.parts, weblog))
      .filter(({ id }) => id === entry.categoryId)
      .map((each) => ({ categoryId: String(each.id), categoryName: categoryLabel(each), isPrimary: true }));
  }),

  // An entry has one category: the primary one, or else the first.
  "mt.setPostCategories": method({ postid: text, ...login, categories: chosenCategories }, async (call) => {
    const access = await openPost(call);
    const chosen = call.categories.find(({ isPrimary }) => isPrimary) ?? call.categories[0];
    const category = (await listCategories(call.parts, access.weblog)).find(
      ({ id }) => id === idFrom(chosen?.categoryId),
    );
    if (chosen && !category) throw invalidField("categoryId", "invalid.choice");
    await savePost(access, { categories: category && [category.path] });
    return true;
  }),

  "mt.getRecentPostTitles": method({ blogid: text, ...login, count }, async (call) =>
    (await recentPosts(await openWeblog(call), call.count)).map((entry) => ({
      postid: String(entry.id),
      userid: String(entry.authorId ?? ""),
      title: entry.title,
      dateCreated: shownDate(entry),
      date_created_gmt: shownDate(entry),
    })),
  ),

  "mt.publishPost": method({ postid: text, ...login }, async (call) => {
    await savePost(await openPost(call), {}, true);
    return true;
  }),

  "mt.supportedTextFilters": method({}, () => [{ key: "markdown", label: "Markdown" }]),

  // It takes no login, so it tells only what readers can see.
  "mt.getTrackbackPings": method({ postid: text }, async ({ parts, postid }) => {
    const post = await findPost(parts, postid);
    if (!post || !mayTellOf(parts, post.weblog, post.entry)) throw noSuchPost(postid);
    return (await listTrackbacks(parts, post.weblog, post.entry)).map(({ title, url }) => ({
      pingTitle: title,
      pingURL: url,
      pingIP: "",
    }));
  }),
};
