import { z } from "zod";
import { requirePermission, type Actor } from "../../platform/actor.js";
import { announceWeblogChange } from "../../platform/cache/changes.js";
import { brokenConstraint, lockUntilCommit, onlyRow } from "../../platform/database/sql.js";
import { found, invalidField, refuse } from "../../platform/errors.js";
import { withDescendants } from "../../platform/lists.js";
import type { Parts } from "../../platform/parts.js";
import { line, orNone, rowId, validate } from "../../platform/validation.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { writeInWeblog } from "../../weblogs/write-in-weblog.js";
import { listCategories, type Category } from "./category.js";
import { keepFormerPaths } from "./former-paths.js";

const LONGEST_PATH = 600;

const categoryFields = z.object({
  name: line(200).min(1).normalize(),
  description: line(1000).default(""),
  parentId: orNone(rowId).default(null),
});

export async function addCategory(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  input: unknown,
): Promise<Category> {
  const fields = validate(categoryFields, input);
  return changeCategories(parts, actor, weblog, async (tx, categories) => {
    const parent = parentAmong(categories, fields.parentId);
    const row = { ...fields, weblogId: weblog.id, path: pathOf(parent?.path, fields.name) };
    const added = onlyRow(await tx.db<Category>("categories").insert(row).returning("*"));
    return { ...added, depth: parent ? parent.depth + 1 : 0 };
  });
}

/** Renames or moves a category, with all that is inside it. */
export async function updateCategory(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  id: number,
  input: unknown,
): Promise<void> {
  const fields = validate(categoryFields, input);
  await changeCategories(parts, actor, weblog, async (tx, categories) => {
    const category = found(categories.find((each) => each.id === id));
    const moved = withDescendants(categories, category);
    if (moved.some((each) => each.id === fields.parentId))
      throw invalidField("parentId", "categories.insideItself");
    const path = pathOf(parentAmong(categories, fields.parentId)?.path, fields.name);
    for (const each of moved) {
      const changes =
        each === category
          ? { ...fields, path }
          : { path: pathOf(path, each.path.slice(category.path.length + 1)) };
      await tx.db("categories").where({ weblogId: weblog.id, id: each.id }).update(changes);
    }
    if (path !== category.path)
      await keepFormerPaths(
        tx,
        weblog,
        moved.map((each) => ({ path: each.path, categoryId: each.id })),
      );
  });
}

/** Deletes a category and those inside it. Their entries move to the category `moveTo`, and their addresses lead there. */
export async function deleteCategory(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  id: number,
  input: unknown,
): Promise<void> {
  const { moveTo } = validate(z.object({ moveTo: orNone(rowId).optional() }), input);
  await changeCategories(parts, actor, weblog, async (tx, categories) => {
    const doomed = withDescendants(categories, found(categories.find((each) => each.id === id))).map(
      (each) => each.id,
    );
    const kept = categories.filter((each) => !doomed.includes(each.id));
    if (kept.length === 0) throw refuse("invalid", "categories.lastOne");
    // Waits for those who are saving into them, whose entries then move too, and keeps further ones out.
    await tx.db("categories").whereIn("id", doomed).orderBy("id").forUpdate().select("id");
    const entries = tx.db("entries").where({ weblogId: weblog.id }).whereIn("categoryId", doomed);
    if (moveTo && kept.some((each) => each.id === moveTo)) {
      const target = { categoryId: moveTo };
      await entries.update(target);
      await tx
        .db("formerCategories")
        .where({ weblogId: weblog.id })
        .whereIn("categoryId", doomed)
        .update(target);
      const gone = categories.filter((each) => doomed.includes(each.id));
      await keepFormerPaths(
        tx,
        weblog,
        gone.map(({ path }) => ({ path, ...target })),
      );
    } else if (await entries.first("id")) throw invalidField("moveTo", "invalid.choice");
    await tx.db("categories").where({ weblogId: weblog.id }).whereIn("id", doomed).delete();
  });
}

function changeCategories<T>(
  parts: Parts,
  actor: Actor,
  weblog: Weblog,
  change: (tx: Parts, categories: Category[]) => Promise<T>,
): Promise<T> {
  requirePermission(actor, weblog, "organise");
  return writeInWeblog(parts, weblog, async (tx) => {
    await lockUntilCommit(tx.db, `categories of ${weblog.id}`);
    const result = await change(tx, await listCategories(tx, weblog)).catch((error: unknown) => {
      throw brokenConstraint(error) === "categories_path_taken"
        ? invalidField("name", "categories.nameTaken")
        : error;
    });
    await announceWeblogChange(tx, weblog);
    return result;
  });
}

function parentAmong(categories: Category[], parentId: number | null): Category | undefined {
  const parent = categories.find(({ id }) => id === parentId);
  if (parentId !== null && !parent) throw invalidField("parentId", "invalid.choice");
  return parent;
}

function pathOf(parentPath: string | undefined, name: string): string {
  const path = `${parentPath ?? ""}/${name}`;
  if (path.length > LONGEST_PATH)
    throw invalidField("parentId", "categories.tooDeep", { limit: LONGEST_PATH });
  return path;
}

export async function addFirstCategory(tx: Parts, { weblog }: { weblog: Weblog }): Promise<void> {
  const name = tx.catalogue.translator(weblog.locale)("categories.first");
  await tx.db("categories").insert({ weblogId: weblog.id, name, path: pathOf(undefined, name) });
}
