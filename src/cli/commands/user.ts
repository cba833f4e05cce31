import type { Command } from "commander";
import { createUser } from "../../accounts/create-user.js";
import { setPassword } from "../../accounts/profile.js";
import { operator } from "../../platform/actor.js";
import { readPassword } from "../read-password.js";
import { namedUser, withSite } from "../with-site.js";

export default function addUser(program: Command): void {
  const user = program.command("user").description("add users and set their passwords");

  user
    .command("add <name>")
    .description("add a user, with a password from a prompt or standard input")
    .requiredOption("--email <address>", "the user's email address")
    .option("--admin", "make the user a global admin")
    .action(async (username: string, { email, admin }: { email: string; admin?: boolean }) => {
      const password = await readPassword();
      await withSite(async (parts) => {
        const added = await createUser(parts, operator, { username, email, password, isAdmin: admin });
        console.log(`Added ${added.username}${added.isAdmin ? ", a global admin" : ""}.`);
      });
    });

  user
    .command("passwd <name>")
    .description("set a user's password from a prompt or standard input, and end their sessions")
    .action(async (name: string) => {
      const password = await readPassword();
      await withSite(async (parts) => {
        const { id, username } = await namedUser(parts, name);
        await setPassword(parts, operator, id, { password });
        console.log(`Set the password of ${username}.`);
      });
    });
}
