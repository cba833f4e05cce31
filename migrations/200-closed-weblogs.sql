alter table weblogs add column visibility text not null default 'public'
  check (visibility in ('public', 'unlisted', 'users', 'members'));

alter table members drop constraint members_role_check,
  add constraint members_role_check check (role in ('reader', 'limited', 'author', 'admin'));
alter table invitations drop constraint invitations_role_check,
  add constraint invitations_role_check check (role in ('reader', 'limited', 'author', 'admin'));
