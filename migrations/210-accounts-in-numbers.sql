-- An account without an address has an empty one.
drop index users_email_taken;
create unique index users_email_taken on users (lower(email) text_pattern_ops) where email <> '';

alter table users
  -- Null until its owner has chosen one, with a first-login code or an invitation.
  alter password_hash drop not null,
  add code_hash text,
  add code_expires_at timestamptz;

alter table account_links
  drop constraint account_links_purpose_check,
  add constraint account_links_purpose_check check (purpose in ('reset', 'confirm', 'invite'));

-- One limit used to do the work of both, so a site that chose its own keeps it for both.
insert into settings (key, value) select 'spam.writerRate', value from settings where key = 'spam.commentRate';
