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
