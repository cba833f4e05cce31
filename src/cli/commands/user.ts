import type { Command } from "commander";
import { updateUser } from "../../accounts/administer-users.js";
import { createUser } from "../../accounts/create-user.js";
import { resetWithCode } from "../../accounts/first-login.js";
import { createLoginLink } from "../../accounts/operator-login.js";
import { setPassword } from "../../accounts/profile.js";
import { hasLapsed, takesPasswords } from "../../accounts/sign-on/settings.js";
import { clearTwoFactor } from "../../accounts/two-factor.js";
import type { User } from "../../accounts/user.js";
import { operator } from "../../platform/actor.js";
import { readPassword } from "../read-password.js";
import { namedUser, withNewOrExistingSite, withSite } from "../with-site.js";

const switches = [
  {
    command: "disable",
    description: "stop a user from logging in, and end their sessions",
    change: { disabled: true },
    result: "disabled",
  },
  {
    command: "enable",
    description: "let a disabled user log in again",
    change: { disabled: false },
    result: "enabled",
  },
  {
    command: "grant-admin",
    description: "make a user a global admin",
    change: { isAdmin: true },
    result: "a global admin",
  },
  {
    command: "revoke-admin",
    description: "make a global admin an ordinary user",
    change: { isAdmin: false },
    result: "an ordinary user",
  },
];

/** For a command whose success would suggest that the user can now log in. */
export function warnIfShutOut({ username, disabled, awaiting }: User): void {
  if (disabled) console.error(`${username} is disabled, and so cannot log in.`);
  else if (awaiting) console.error(`${username} cannot log in yet, as the account waits for ${awaiting}.`);
}

export default function addUser(program: Command): void {
  const user = program.command("user").description("add users, and help those who are locked out");

  user
    .command("add <name>")
    .description("add a user, with a password from a prompt or standard input")
    .requiredOption("--email <address>", `the user's email address, or "" for none`)
    .option("--admin", "make the user a global admin")
    .action(async (username: string, { email, admin }: { email: string; admin?: boolean }) => {
      const password = await readPassword();
      await withNewOrExistingSite(async (parts) => {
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
        const named = await namedUser(parts, name);
        await setPassword(parts, operator, named.id, { password });
        console.log(`Set the password of ${named.username}.`);
        if (!takesPasswords(parts) || hasLapsed(parts, named))
          console.error(
            `It lets nobody in for now. "platen user login ${named.username}" prints a link that does.`,
          );
        warnIfShutOut(named);
      });
    });

  user
    .command("code <name>")
    .description("end a user's password and sessions, and print a code with which they choose a new one")
    .action((name: string) =>
      withSite(async (parts) => {
        const named = await namedUser(parts, name);
        console.log((await resetWithCode(parts, operator, named.id)).code);
        warnIfShutOut(named);
      }),
    );

  user
    .command("login <name>")
    .description("print a link that logs a user in once, with no password or provider")
    .action((name: string) =>
      withSite(async (parts) => {
        const named = await namedUser(parts, name);
        console.log(await createLoginLink(parts, named));
        warnIfShutOut(named);
      }),
    );

  user
    .command("clear-2fa <name>")
    .description("turn off a user's two-factor login")
    .action((name: string) =>
      withSite(async (parts) => {
        const { id, username } = await namedUser(parts, name);
        await clearTwoFactor(parts, operator, id);
        console.log(`Two-factor login is off for ${username}.`);
      }),
    );

  for (const { command, description, change, result } of switches) {
    user
      .command(`${command} <name>`)
      .description(description)
      .action((name: string) =>
        withSite(async (parts) => {
          const { id, username } = await namedUser(parts, name);
          await updateUser(parts, operator, id, change);
          console.log(`${username} is ${result}.`);
          if (change.disabled === false || change.isAdmin) warnIfShutOut(await namedUser(parts, name));
        }),
      );
  }
}
