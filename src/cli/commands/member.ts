import { Option, type Command } from "commander";
import { operator, roles, type Role } from "../../platform/actor.js";
import { addMember } from "../../weblogs/members/membership.js";
import { namedUser, namedWeblog, withSite } from "../with-site.js";
import { warnIfShutOut } from "./user.js";

export default function addMemberCommand(program: Command): void {
  program
    .command("member")
    .description("add members to weblogs")
    .command("add <handle> <name>")
    .description("give a user a role in a weblog, with no invitation, or change the role they have")
    .addOption(new Option("--role <role>", "what the member may do").choices(roles).makeOptionMandatory())
    .action((handle: string, name: string, { role }: { role: Role }) =>
      withSite(async (parts) => {
        const weblog = await namedWeblog(parts, handle);
        const user = await namedUser(parts, name);
        await addMember(parts, operator, weblog, user.id, { role });
        console.log(`${user.username} has the role ${role} in ${weblog.handle}.`);
        warnIfShutOut(user);
      }),
    );
}
